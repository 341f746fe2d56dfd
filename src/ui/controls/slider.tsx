import { Slider as Radix } from "radix-ui";
import type { PointerEvent, ReactNode } from "react";
import { pointerMapping } from "../../engine/input/pointer-position";

interface SliderProps {
  /** One for each thumb. */
  labels: string[];
  values: number[];
  min: number;
  max: number;
  step?: number;
  onChange(values: number[]): void;
  onCommit?(): void;
  /** Drawn as the track. */
  children?: ReactNode;
}

/** Radix compares `clientX` with the slider's rectangle, which under CSS `zoom` not every browser gives in one unit. */
function alignWithRectangle(event: PointerEvent): void {
  const { left, width, height } = event.currentTarget.getBoundingClientRect();
  event.clientX = left + pointerMapping(event.currentTarget, [width, height])(event)[0];
}

export function Slider({ labels, values, min, max, step = 1, onChange, onCommit, children }: SliderProps) {
  return (
    <Radix.Root
      className={children ? "zs-slider zs-slider-tall" : "zs-slider"}
      value={values}
      min={min}
      max={max}
      step={step}
      onPointerDown={alignWithRectangle}
      onPointerMove={alignWithRectangle}
      onValueChange={onChange}
      onValueCommit={onCommit}
    >
      <Radix.Track className="zs-track">
        {children}
        <Radix.Range className="zs-range" />
      </Radix.Track>
      {labels.map((label) => (
        <Radix.Thumb key={label} className="zs-thumb" aria-label={label} />
      ))}
    </Radix.Root>
  );
}
