import { Slider as Radix } from "radix-ui";
import type { ReactNode } from "react";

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

export function Slider({ labels, values, min, max, step = 1, onChange, onCommit, children }: SliderProps) {
  return (
    <Radix.Root
      className={children ? "zs-slider zs-slider-tall" : "zs-slider"}
      value={values}
      min={min}
      max={max}
      step={step}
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
