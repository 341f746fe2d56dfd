import { type ReactNode, useId, useState } from "react";
import { clamp } from "../../model/geometry";
import { formatNumber } from "../../model/units";

/** A decimal comma is taken as a point, unless it looks like a thousands separator. */
function parseTyped(text: string): number {
  const plain = text.replace(/\s/g, "").replace("−", "-");
  if (plain === "") return Number.NaN;
  return Number(/^-?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/.test(plain) ? plain.replaceAll(",", "") : plain.replace(",", "."));
}

interface NumberFieldProps {
  label: string;
  value: number | null;
  onChange(value: number): void;
  /** Allows an empty field. */
  onClear?(): void;
  placeholder?: string;
  min?: number;
  max?: number;
  integer?: boolean;
  step?: number;
}

/** Takes effect on Enter or on leaving the field, so that half-typed numbers never do. */
export function NumberField({
  label,
  value,
  onChange,
  onClear,
  placeholder,
  min = -Infinity,
  max = Infinity,
  integer,
  step = 1,
}: NumberFieldProps) {
  const [draft, setDraft] = useState<string>();
  const set = (number: number) => onChange(clamp(integer ? Math.round(number) : number, min, max));
  const commit = () => {
    if (draft?.trim() === "") onClear?.();
    else if (draft !== undefined && Number.isFinite(parseTyped(draft))) set(parseTyped(draft));
    setDraft(undefined);
  };
  return (
    <input
      className="zs-number"
      inputMode={min >= 0 ? "decimal" : "text"}
      aria-label={label}
      aria-invalid={Boolean(draft) && !Number.isFinite(parseTyped(draft!))}
      placeholder={placeholder}
      value={draft ?? (value === null ? "" : formatNumber(value, 6))}
      onChange={({ target }) => setDraft(target.value)}
      onFocus={({ target }) => target.select()}
      onBlur={commit}
      onKeyDown={(event) => {
        if (event.key === "Enter") commit();
        if (event.key === "Escape") setDraft(undefined);
        if (event.key !== "ArrowUp" && event.key !== "ArrowDown") return;
        event.preventDefault();
        setDraft(undefined);
        set(Number(((value ?? 0) + (event.key === "ArrowUp" ? step : -step)).toPrecision(15)));
      }}
    />
  );
}

export function Row({ label, children }: { label: string; children: ReactNode }) {
  return (
    <div className="zs-row">
      <span className="zs-row-label">{label}</span>
      {children}
    </div>
  );
}

export function Checkbox({
  label,
  checked,
  onChange,
  title,
}: {
  label: string;
  checked: boolean;
  onChange(checked: boolean): void;
  title?: string;
}) {
  return (
    <label className="zs-check" title={title}>
      <input type="checkbox" checked={checked} onChange={({ target }) => onChange(target.checked)} />
      <span>{label}</span>
    </label>
  );
}

interface ChoiceProps<T> {
  label: string;
  value: T;
  options: [value: T, label: string][];
  onChange(value: NoInfer<T>): void;
}

export function Select<T extends string | number>({ label, value, options, onChange }: ChoiceProps<T>) {
  return (
    <select
      className="zs-select"
      aria-label={label}
      value={value}
      onChange={({ target }) => onChange(options[target.selectedIndex]![0])}
    >
      {options.map(([option, text]) => (
        <option key={option} value={option}>
          {text}
        </option>
      ))}
    </select>
  );
}

export function Segments<T extends string | number>({ label, value, options, onChange }: ChoiceProps<T>) {
  const name = useId();
  return (
    <div className="zs-segments" role="radiogroup" aria-label={label}>
      {options.map(([option, text]) => (
        <label key={option}>
          <input type="radio" name={name} checked={option === value} onChange={() => onChange(option)} />
          <span>{text}</span>
        </label>
      ))}
    </div>
  );
}
