import { LUT_NAMES } from "../../model/luts";
import { type ChannelSettings, FAMILIES, type Family, lutKey } from "../../model/rendering";
import { FileButton } from "../../ui/controls/buttons";
import { Checkbox, NumberField, Row, Select } from "../../ui/controls/fields";
import { useCore, useView } from "../../ui/core-context";
import { importLut } from "./settings-files";

const FAMILY_NAMES: Record<Family, string> = {
  linear: "Linear",
  polynomial: "Gamma (polynomial)",
  exponential: "Exponential",
  logarithmic: "Logarithmic",
};
/** With a coefficient of 1, gamma changes nothing and the exponential is nearly black. */
const USEFUL_COEFFICIENT: Partial<Record<Family, number>> = { polynomial: 0.5, exponential: 0.2 };

interface OptionsProps {
  layer: number;
  channel: number;
  settings: ChannelSettings;
  onChange(change: Partial<ChannelSettings>): void;
}

export default function ChannelOptions({ layer, channel, settings, onChange }: OptionsProps) {
  const { session } = useCore();
  const own = Object.keys(useView((state) => state.layers[layer]?.luts) ?? {});
  const { label, lut, family, coefficient } = settings;
  const chosen = lut === null ? "" : own.includes(lut) || !LUT_NAMES.includes(lutKey(lut)) ? lut : lutKey(lut);
  const names = [...new Set([...LUT_NAMES, ...own, ...(chosen ? [chosen] : [])])];
  return (
    <div className="zs-options">
      <Row label="Name">
        <input
          className="zs-text"
          aria-label="Channel name"
          value={label}
          onChange={({ target }) => onChange({ label: target.value })}
        />
      </Row>
      <Row label="Colours">
        <Select
          label={`${label} lookup table`}
          value={chosen}
          options={[["", "One colour"], ...names.map((name): [string, string] => [name, name])]}
          onChange={(name) => onChange({ lut: name || null })}
        />
        <FileButton
          label="Load an ImageJ lookup table"
          accept=".lut,.txt"
          onFile={(file) => importLut(session, layer, channel, file)}
        >
          .lut…
        </FileButton>
      </Row>
      <Row label="Curve">
        <Select
          label={`${label} curve`}
          value={family}
          options={FAMILIES.map((name) => [name, FAMILY_NAMES[name]])}
          onChange={(name) =>
            onChange({
              family: name,
              coefficient: [1, USEFUL_COEFFICIENT[family]].includes(coefficient)
                ? (USEFUL_COEFFICIENT[name] ?? 1)
                : coefficient,
            })
          }
        />
        {family in USEFUL_COEFFICIENT && (
          <NumberField
            label={`${label} coefficient`}
            min={0.01}
            max={10}
            step={0.05}
            value={coefficient}
            onChange={(value) => onChange({ coefficient: value })}
          />
        )}
      </Row>
      <div className="zs-wrap">
        <Checkbox label="Invert" checked={settings.inverted} onChange={(inverted) => onChange({ inverted })} />
        <Checkbox
          label="Noise reduction"
          title="Flattens the lowest and highest tenth of the window"
          checked={settings.noiseReduction}
          onChange={(noiseReduction) => onChange({ noiseReduction })}
        />
      </div>
    </div>
  );
}
