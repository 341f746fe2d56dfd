import type { Rgb } from "../../model/color";
import { categoryColor, colorMap, cssColor } from "../../model/color-scale";
import { formatNumber } from "../../model/units";
import { NumberField } from "./fields";

const MOST_CATEGORIES = 200;

/** A built-in colour map by its name, or any other. */
type Colors = string | ((share: number) => Rgb);

export function Ramp({ lut }: { lut: Colors }) {
  const map = typeof lut === "string" ? colorMap(lut) : lut;
  const stops = Array.from({ length: 11 }, (_, i) => cssColor(map(i / 10)));
  return <div className="zs-ramp" style={{ background: `linear-gradient(to right, ${stops})` }} />;
}

/** A ramp whose ends can be typed. `min` and `max` are those of the values, and an end says if some lie beyond it. */
export function RampLegend({
  lut,
  low,
  high,
  min,
  max,
  middle,
  onChange,
}: {
  lut: Colors;
  low: number;
  high: number;
  min: number;
  max: number;
  middle?: number | undefined;
  onChange(range: [low: number, high: number]): void;
}) {
  const short = (value: number) => Number(formatNumber(value));
  return (
    <div className="zs-legend">
      <div role="img" aria-label={`Colours from ${formatNumber(low)} to ${formatNumber(high)}`}>
        <Ramp lut={lut} />
      </div>
      <div className="zs-row zs-muted">
        <span>
          {min < low && "≤ "}
          <NumberField
            label="Low end of the colours"
            value={short(low)}
            onChange={(value) => value < high && onChange([value, high])}
          />
        </span>
        <span>{middle !== undefined && formatNumber(middle)}</span>
        <span>
          {max > high && "≥ "}
          <NumberField
            label="High end of the colours"
            value={short(high)}
            onChange={(value) => value > low && onChange([low, value])}
          />
        </span>
      </div>
    </div>
  );
}

/** With `onChange`, each class can be hidden, or shown alone. */
export function Classes({
  categories,
  shown = categories,
  colored = true,
  onChange,
}: {
  categories: string[];
  shown?: (string | null)[] | undefined;
  colored?: boolean;
  onChange?(shown: (string | null)[]): void;
}) {
  return (
    <ul className="zs-classes" aria-label="Classes">
      {categories.slice(0, MOST_CATEGORIES).map((name, code) => (
        <li key={name}>
          {/* biome-ignore lint/a11y/noLabelWithoutControl: a plain legend has no control. */}
          <label className="zs-check">
            {onChange && (
              <input
                type="checkbox"
                checked={shown.includes(name)}
                onChange={({ target }) =>
                  onChange(target.checked ? [...shown, name] : shown.filter((other) => other !== name))
                }
              />
            )}
            {colored && <i className="zs-dot" style={{ background: cssColor(categoryColor(code)) }} />}
            <span title={name}>{name}</span>
          </label>
          {onChange && (
            <button
              type="button"
              className="zs-notice-button"
              aria-label={`Only ${name}`}
              onClick={() => onChange([name])}
            >
              Only
            </button>
          )}
        </li>
      ))}
      {categories.length > MOST_CATEGORIES && (
        <li className="zs-muted">and {categories.length - MOST_CATEGORIES} more</li>
      )}
    </ul>
  );
}
