import { Maximize, Minus, Plus } from "lucide-react";
import { useEffect } from "react";
import { lengthUnit } from "../../engine/stage/length-unit";
import { mainRect, sizeOf, worldBounds } from "../../engine/stage/panes";
import { PlateCaptions } from "../../features/plate/plate-captions";
import { visibleRect } from "../../model/camera";
import { overlaps } from "../../model/geometry";
import { scaleBar } from "../../model/units";
import { Button, IconButton } from "../controls/buttons";
import { useCore, useEvents, useLayers, useTools, useView } from "../core-context";
import { Marks } from "./marks";

const HINTS = { pan: "", ruler: "Drag across what you want to measure", region: "Drag over the region to export" };

/** Everything drawn over the picture. */
export function Overlay() {
  const { session, stage, navigation, shell } = useCore();
  const layers = useLayers();
  const state = useView((all) => all);
  const tool = useTools((tools) => tools.tool);
  const typed = useTools((tools) => tools.typed);
  const scrolledAt = useTools((tools) => tools.scrolledAt);
  useEvents(stage.drawn);
  useEffect(() => {
    shell.picture.style.cursor = tool === "pan" ? "" : "crosshair";
    // So that Escape leaves the tool.
    if (tool !== "pan") shell.picture.focus({ preventScroll: true });
  }, [shell, tool]);

  const size = sizeOf(mainRect(state, session.size));
  const bounds = worldBounds(state, layers);
  const unit = lengthUnit(session);
  const bar =
    bounds &&
    scaleBar(state.camera.scale / navigation.spotAt(state.camera.center).factor, unit, Math.min(140, size[0] / 3));
  return (
    <>
      <div className="zs-main-pane" style={{ width: size[0], height: size[1] }}>
        <PlateCaptions size={size} />
        {bar && (
          <div className="zs-scale-bar" role="img" aria-label={`Scale bar: ${bar.label}`}>
            {bar.label}
            <i style={{ width: bar.pixels }} />
          </div>
        )}
        {bounds && (
          <div className="zs-zoom">
            <IconButton icon={Plus} label="Zoom in" onClick={() => navigation.zoom(2)} />
            <IconButton icon={Minus} label="Zoom out" onClick={() => navigation.zoom(0.5)} />
            <IconButton icon={Maximize} label="Fit to window" onClick={() => session.fit()} />
          </div>
        )}
        {bounds && !overlaps(bounds, visibleRect(state.camera, size)) && (
          <Button className="zs-lost" onClick={() => session.fit()}>
            The picture is out of view. Show it
          </Button>
        )}
        {scrolledAt > 0 && (
          <div key={scrolledAt} className="zs-hint zs-passing">
            Hold Ctrl or ⌘ to zoom
          </div>
        )}
        {(typed || HINTS[tool]) && (
          <div className="zs-hint" role="status">
            {typed ? `Well ${typed.toUpperCase()}` : HINTS[tool]}
          </div>
        )}
      </div>
      <Marks />
    </>
  );
}
