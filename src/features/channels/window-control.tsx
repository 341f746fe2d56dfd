import { useCallback, useMemo, useState } from "react";
import { isFloat } from "../../model/dtype";
import { binCounts, type Distribution } from "../../model/histogram";
import type { ChannelSettings } from "../../model/rendering";
import { Button } from "../../ui/controls/buttons";
import { NumberField } from "../../ui/controls/fields";
import { Slider } from "../../ui/controls/slider";
import { useCore, useDerived, useLoaded, useView } from "../../ui/core-context";
import { autoContrast, channelValues } from "./settings";

const BINS = 96;
type Range = [number, number];

function useValues(layer: number, channel: number): Distribution | undefined {
  const core = useCore();
  // What a histogram of the view depends on; that of the whole image depends on nothing.
  const view = useView(({ histogram, camera, position, plane, projection, plate }) =>
    histogram.scope === "view" ? JSON.stringify([camera, position, plane, projection, plate]) : "",
  );
  // A closer look at the opening picture may find the data that the first sample missed.
  const sampling = useDerived(() => core.session.layers[layer]?.picture?.samplings);
  const scope = `${sampling || ""}${view}`;
  return useLoaded(
    useCallback(
      async (signal: AbortSignal) => {
        if (scope) await core.idle();
        signal.throwIfAborted();
        return channelValues(core, layer, channel);
      },
      [core, layer, channel, scope],
    ),
  );
}

function Histogram({
  values,
  low,
  high,
  integer,
  color,
}: {
  values: Distribution;
  low: number;
  high: number;
  integer: boolean;
  color: string;
}) {
  const log = useView((state) => state.histogram.log);
  const path = useMemo(() => {
    const { start, width, counts } = binCounts(values, [low, high], BINS, integer);
    const heights = counts.map((count) => (log ? Math.log1p(count) : count));
    const tallest = Math.max(...heights) || 1;
    const x = (bin: number) => (((start + bin * width - low) / (high - low)) * 100).toFixed(2);
    return `M${x(0)} 1${heights.map((height, bin) => `V${(1 - height / tallest).toFixed(3)}H${x(bin + 1)}`).join("")}V1Z`;
  }, [values, low, high, integer, log]);
  return (
    <svg className="zs-histogram" viewBox="0 0 100 1" preserveAspectRatio="none" aria-hidden="true" style={{ color }}>
      <path d={path} />
    </svg>
  );
}

interface WindowProps {
  layer: number;
  channel: number;
  settings: ChannelSettings;
  onChange(window: Range): void;
}

export function WindowControl({ layer, channel, settings: { window, label, color, lut }, onChange }: WindowProps) {
  const core = useCore();
  const values = useValues(layer, channel);
  const integer = !isFloat(core.session.layers[layer]?.picture?.dtypeOf(channel) ?? "float32");
  // The track follows the window, but must hold still under a drag.
  const [held, setHeld] = useState<Range>();
  const ends = [...window, ...(values?.length ? [values[0]!, values.at(-1)!] : [])];
  const [low, high] = held ?? [
    Math.min(...ends),
    Math.max(...ends) + (Math.min(...ends) === Math.max(...ends) ? 1 : 0),
  ];
  const step = Math.max(integer ? 1 : 0, 10 ** Math.floor(Math.log10((high - low) / 200)));
  const reversed = window[0] > window[1];
  const sorted = window.toSorted((a, b) => a - b);
  // Radix counts steps from the minimum, so a round one gives round values.
  const [min, max] = [Math.floor(low / step) * step, Math.ceil(high / step) * step];
  return (
    <>
      <Slider
        labels={[`${label} window start`, `${label} window end`]}
        values={sorted}
        min={min}
        max={max}
        step={step}
        onChange={([a, b]) => {
          setHeld([low, high]);
          onChange(reversed ? [b!, a!] : [a!, b!]);
        }}
        onCommit={() => queueMicrotask(() => setHeld(undefined))}
      >
        {values ? (
          <Histogram values={values} low={min} high={max} integer={integer} color={lut ? "#9aa5b4" : color} />
        ) : (
          <span />
        )}
      </Slider>
      <div className="zs-row zs-limits">
        <NumberField
          label={`${label} minimum`}
          step={step}
          value={window[0]}
          onChange={(value) => onChange([value, window[1]])}
        />
        <Button
          className="zs-quiet"
          aria-label={`Auto contrast for ${label}`}
          onClick={() => autoContrast(core, layer, [channel])}
        >
          Auto
        </Button>
        <NumberField
          label={`${label} maximum`}
          step={step}
          value={window[1]}
          onChange={(value) => onChange([window[0], value])}
        />
      </div>
    </>
  );
}
