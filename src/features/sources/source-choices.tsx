import type { OpenLayer } from "../../engine/session/open-layer";
import type { LayerPatch } from "../../engine/state/view-state";
import { layerPatch } from "../../engine/state/view-state";
import { Row, Segments, Select } from "../../ui/controls/fields";
import { useCore } from "../../ui/core-context";

const AXIS_NAMES = [..."tczyx"];

/** Which of its pyramids and coordinate systems a source is shown in, what the axes of a bare array are, and how its lists run. */
export function SourceChoices({ layer, index }: { layer: OpenLayer; index: number }) {
  const { session } = useCore();
  const { scene, samples } = layer.content!;
  const { image, shape } = samples[0]!;
  const { multiscales, axesFrom } = image;
  const axisOrder = samples.find((sample) => sample.image.axisOrder)?.image.axisOrder;
  const change = (patch: LayerPatch) => session.update(layerPatch(index, patch));
  const names = image.axes.map(({ name }) => name);
  /** An axis that had the name takes the old one, so that none is lost or doubled. */
  const rename = (axis: number, name: string) =>
    change({ axes: names.map((old, i) => (i === axis ? name : old === name ? names[axis]! : old)) });
  const allowed = (axis: number) =>
    [...new Set([...AXIS_NAMES, ...names])].filter(
      (name) => names.includes(name) || !["x", "y"].includes(names[axis]!),
    );
  return (
    <>
      {multiscales && multiscales.names.length > 1 && (
        <Row label="Pyramid">
          <Select
            label="Pyramid"
            value={multiscales.chosen}
            options={multiscales.names.map((name, i) => [i, name])}
            onChange={(multiscale) => change({ multiscale })}
          />
        </Row>
      )}
      {scene.systems && scene.systems.names.length > 1 && (
        <Row label="Space">
          <Select
            label="Coordinate system"
            value={scene.systems.chosen}
            options={scene.systems.names.map((name) => [name, name])}
            onChange={(coordinateSystem) => change({ coordinateSystem })}
          />
        </Row>
      )}
      {axesFrom && scene.context.dataset.root.kind === "image" && (
        <Row label={axesFrom === "guess" ? "Axes (guess)" : "Axes"}>
          <div className="zs-wrap">
            {names.map((name, axis) => (
              <span key={name} className="zs-row">
                <span className="zs-muted">{shape[axis]}</span>
                <Select
                  label={`Axis of size ${shape[axis]}, number ${axis + 1}`}
                  value={name}
                  options={allowed(axis).map((option) => [option, option])}
                  onChange={(chosen) => rename(axis, chosen)}
                />
              </span>
            ))}
          </div>
        </Row>
      )}
      {axisOrder && (
        <Row label="Sizes run">
          <Segments
            label="Order of the pixel sizes, offsets and names in the metadata"
            value={axisOrder}
            options={[
              ["x-first", "x first"],
              ["stored", "As stored"],
            ]}
            onChange={(chosen) => change({ axisOrder: chosen })}
          />
        </Row>
      )}
    </>
  );
}
