import { categoryColor, colorMap, cssColor } from "../../model/color-scale";
import { formatNumber } from "../../model/units";

const MOST_CATEGORIES = 200;

export function Ramp({ lut }: { lut: string }) {
  const map = colorMap(lut);
  const stops = Array.from({ length: 11 }, (_, i) => cssColor(map(i / 10)));
  return <div className="zs-ramp" style={{ background: `linear-gradient(to right, ${stops})` }} />;
}

export function RampLegend({ lut, low, high }: { lut: string; low: number; high: number }) {
  return (
    <div role="img" aria-label={`Colours from ${formatNumber(low)} to ${formatNumber(high)}`}>
      <Ramp lut={lut} />
      <div className="zs-ends zs-muted">
        <span>{formatNumber(low)}</span>
        <span>{formatNumber(high)}</span>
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
