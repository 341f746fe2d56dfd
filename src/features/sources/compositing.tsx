import { ArrowDown, ArrowUp } from "lucide-react";
import type { LayerPatch, LayerState } from "../../engine/state/view-state";
import { layerPatch } from "../../engine/state/view-state";
import { IconButton } from "../../ui/controls/buttons";
import { Checkbox, NumberField, Row, Segments } from "../../ui/controls/fields";
import { Slider } from "../../ui/controls/slider";
import { useCore } from "../../ui/core-context";

/** How a layer meets the others. Those further down the panel are drawn later. */
export function Compositing({ index, state }: { index: number; state: LayerState }) {
  const { session } = useCore();
  const change = (patch: LayerPatch) => session.update(layerPatch(index, patch));
  const { layerEdits: all } = session;
  const move = (to: number) => session.setLayers(all.with(index, all[to]!).with(to, all[index]!));
  return (
    <>
      <div className="zs-row">
        <Checkbox label="Show" checked={state.visible} onChange={(visible) => change({ visible })} />
        <Slider
          labels={["Opacity"]}
          values={[state.opacity * 100]}
          min={0}
          max={100}
          onChange={([value]) => change({ opacity: value! / 100 })}
        />
        <NumberField
          label="Opacity in percent"
          min={0}
          max={100}
          value={state.opacity * 100}
          onChange={(value) => change({ opacity: value / 100 })}
        />
      </div>
      {all.length > 1 && (
        <Row label="Blending">
          <Segments
            label="Blending"
            value={state.blending}
            options={[
              ["add", "Add"],
              ["cover", "Cover"],
            ]}
            onChange={(blending) => change({ blending })}
          />
          <IconButton icon={ArrowUp} label="Draw earlier" disabled={index === 0} onClick={() => move(index - 1)} />
          <IconButton
            icon={ArrowDown}
            label="Draw later"
            disabled={index === all.length - 1}
            onClick={() => move(index + 1)}
          />
        </Row>
      )}
    </>
  );
}
