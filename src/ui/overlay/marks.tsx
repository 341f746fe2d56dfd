import { lengthUnit } from "../../engine/stage/length-unit";
import { crosshairIn, type Pane, sizeOf } from "../../engine/stage/panes";
import { toScreen } from "../../model/camera";
import { clamp, type Point, rectBetween } from "../../model/geometry";
import { formatLength } from "../../model/units";
import { useCore, useTools, useView } from "../core-context";
import { layerName } from "../names";

/** The crosshair leaves the pixel it points at uncovered. */
const CROSSHAIR_GAP = 7;

function Crosshair({ pane }: { pane: Pane }) {
  const [width, height] = sizeOf(pane.rect);
  const [x, y] = toScreen(pane.camera, [width, height], crosshairIn(pane.anchor!, pane.plane));
  const gap = CROSSHAIR_GAP;
  return (
    <>
      <path
        className="zs-crosshair"
        d={`M0 ${y}H${x - gap}M${x + gap} ${y}H${width}M${x} 0V${y - gap}M${x} ${y + gap}V${height}`}
      />
      <rect className="zs-pane-frame" width={width} height={height} />
      <text x={8} y={16}>
        {[pane.plane.horizontal, pane.plane.vertical].sort().join("")}
      </text>
    </>
  );
}

function Ruler({ pane, from, to }: { pane: Pane; from: Point; to: Point }) {
  const { session, navigation } = useCore();
  const size = sizeOf(pane.rect);
  const [a, b] = [toScreen(pane.camera, size, from), toScreen(pane.camera, size, to)];
  const [start, end] = [navigation.spotAt(from), navigation.spotAt(to)];
  const length = formatLength(Math.hypot(to[0] - from[0], to[1] - from[1]) / start.factor, lengthUnit(session));
  const line = `M${a}L${b}`;
  return (
    <g aria-label="Ruler">
      <path className="zs-halo" d={line} />
      <path className="zs-ruler" d={line} />
      <circle className="zs-ruler" cx={a[0]} cy={a[1]} r={3} />
      <circle className="zs-ruler" cx={b[0]} cy={b[1]} r={3} />
      <text
        className="zs-ruler-length"
        x={clamp((a[0] + b[0]) / 2, 60, size[0] - 60)}
        y={clamp((a[1] + b[1]) / 2 - 12, 20, size[1] - 10)}
      >
        {/* Wells are drawn closer together than they are. */}
        {start.cell === end.cell ? length : "Measure within one well"}
      </text>
    </g>
  );
}

/** The ruler, the region being dragged, and the crosshairs. */
export function Marks() {
  const { session, stage } = useCore();
  const sideBySide = useView((state) => state.sideBySide);
  const ruler = useView((state) => state.ruler);
  const region = useTools((tools) => tools.region?.rect);
  return stage.panes.map((pane, i) => {
    const [width, height] = sizeOf(pane.rect);
    const on = (point: Point) => toScreen(pane.camera, [width, height], point);
    const box = !pane.side && region && rectBetween(on([region.x0, region.y0]), on([region.x1, region.y1]));
    if (!pane.anchor && !ruler && !box && !sideBySide) return null;
    return (
      <svg
        key={`${pane.rect.x0},${pane.rect.y0}`}
        className="zs-marks"
        role="presentation"
        style={{ left: pane.rect.x0, top: pane.rect.y0, width, height }}
      >
        {pane.anchor && <Crosshair pane={pane} />}
        {sideBySide && session.layers[i] && (
          <>
            <rect className="zs-pane-frame" width={width} height={height} />
            <text className="zs-pane-name" x={width - 8} y={18}>
              {layerName(session.layers[i], session.layers)}
            </text>
          </>
        )}
        {!pane.side && ruler && <Ruler pane={pane} {...ruler} />}
        {box && <rect className="zs-region" x={box.x0} y={box.y0} width={box.x1 - box.x0} height={box.y1 - box.y0} />}
      </svg>
    );
  });
}
