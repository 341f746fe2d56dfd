import { COLOR_MAPS, type Scale } from "../../model/color-scale";
import { Button } from "../../ui/controls/buttons";
import { ColumnPicker } from "../../ui/controls/column-picker";
import { Checkbox, NumberField, Row, Segments, Select } from "../../ui/controls/fields";
import { Classes, Ramp } from "../../ui/controls/legend";
import { Slider } from "../../ui/controls/slider";
import { useDerived, useKeyedLoad } from "../../ui/core-context";
import type { LayerLabels } from "./layer-labels";
import { labelsOn } from "./objects";
import type { LabelFilter, LabelSettings } from "./state";

function useTableData<T>({ catalog, loads }: LayerLabels["tables"], key: unknown[], load: () => Promise<T>) {
  return useKeyedLoad(catalog.client, [key, catalog.revision], () => load().catch(loads.fail));
}

const rounded = (value: number) => Number(value.toPrecision(4));

function RangeFilter({
  filter,
  scale,
  onChange,
}: {
  filter: LabelFilter;
  scale: Scale & { kind: "numbers" };
  onChange(filter: LabelFilter): void;
}) {
  const { min, max } = filter as { min?: number; max?: number };
  // An end that is left alone is open, since other images may reach further than the scale does.
  const set = (from = scale.min, to = scale.max) =>
    onChange({
      column: filter.column,
      ...(filter.table && { table: filter.table }),
      ...(from !== scale.min && { min: from }),
      ...(to !== scale.max && { max: to }),
    });
  const at = (value: number) => ((value - scale.min) / (scale.max - scale.min || 1)) * 200;
  const from = (step: number, old?: number) =>
    old !== undefined && step === at(old)
      ? old
      : step <= 0
        ? scale.min
        : step >= 200
          ? scale.max
          : rounded(scale.min + (step / 200) * (scale.max - scale.min));
  return (
    <div className="zs-row">
      <NumberField
        label="Lowest value shown"
        value={min ?? null}
        placeholder={String(rounded(scale.min))}
        onChange={(value) => set(value, max)}
        onClear={() => set(undefined, max)}
      />
      <Slider
        labels={["Filter from", "Filter to"]}
        values={[at(min ?? scale.min), at(max ?? scale.max)]}
        min={0}
        max={200}
        onChange={([a, b]) => set(from(a!, min), from(b!, max))}
      />
      <NumberField
        label="Highest value shown"
        value={max ?? null}
        placeholder={String(rounded(scale.max))}
        onChange={(value) => set(min, value)}
        onClear={() => set(min)}
      />
    </div>
  );
}

/** How one set is drawn, coloured and filtered. */
export function LabelOptions({
  labels,
  name,
  settings,
}: {
  labels: LayerLabels;
  name: string;
  settings: LabelSettings;
}) {
  const { tables, coloring } = labels;
  const { catalog } = tables;
  const { colorBy, table, filter, selected, source } = settings;
  const edit = (change: Partial<LabelSettings>) => labels.edit(name, change);
  const image = useDerived(() => tables.image);
  const found = useTableData(tables, [name, source, image], async () => {
    const own = (await labelsOn(labels, name, image)) ?? [...labels.set(name).found.values()].find(Boolean);
    const channels = own?.pyramid.shape[own.pyramid.image.roles.channel] ?? 1;
    return { channels, groups: own ? await catalog.allJoined(own) : [] };
  });
  const scaleOf = async (column?: string | null, key?: string | null) =>
    column ? coloring.scale(labels.set(name), { column, table: key }) : undefined;
  const colors = useTableData(tables, [source, colorBy, table], () => scaleOf(colorBy, table));
  const filtered = useTableData(tables, [source, filter?.column, filter?.table], () =>
    scaleOf(filter?.column, filter?.table),
  );
  const { groups = [], channels = 1 } = found ?? {};
  const [low, high] =
    settings.range ?? (colors?.kind === "numbers" ? [rounded(colors.low), rounded(colors.high)] : [0, 1]);
  const shown = filter && "categories" in filter ? filter.categories : undefined;
  const byColor = colorBy !== null && filter?.column === colorBy;
  return (
    <div className="zs-options">
      <Row label="Style">
        <Segments
          label={`Style of ${name}`}
          value={settings.outline ? "outline" : "fill"}
          options={[
            ["fill", "Fill"],
            ["outline", "Outline"],
          ]}
          onChange={(style) =>
            // A thin line at half opacity is hard to see, and a fill at full opacity hides the cell.
            edit({
              outline: style === "outline",
              ...(settings.opacity === (style === "outline" ? 0.5 : 1) && { opacity: style === "outline" ? 1 : 0.5 }),
            })
          }
        />
      </Row>
      <Row label="Opacity">
        <Slider
          labels={[`Opacity of ${name}`]}
          values={[settings.opacity]}
          min={0}
          max={1}
          step={0.01}
          onChange={([opacity]) => edit({ opacity: opacity! })}
        />
        <NumberField
          label={`Opacity of ${name} in percent`}
          integer
          min={0}
          max={100}
          value={Math.round(settings.opacity * 100)}
          onChange={(value) => edit({ opacity: value / 100 })}
        />
      </Row>
      {channels > 1 && (
        <Row label="Channel">
          <Select
            label={`Channel of ${name}`}
            value={settings.channel}
            options={Array.from({ length: channels }, (_, i) => [i, `Channel ${i + 1}`])}
            onChange={(channel) => edit({ channel })}
          />
        </Row>
      )}
      {(groups.length > 0 || colorBy) && (
        <Row label="Colour">
          <ColumnPicker
            label={`Colour ${name} by`}
            none="By object"
            groups={groups}
            table={table}
            column={colorBy}
            onChange={(choice) => edit({ colorBy: choice?.column ?? null, table: choice?.table ?? null, range: null })}
          />
        </Row>
      )}
      {colorBy && colors?.kind === "numbers" && (
        <>
          <Ramp lut={settings.lut} />
          <div className="zs-row">
            <NumberField
              label="Value at the start of the colours"
              value={low}
              onChange={(value) => edit({ range: [value, high] })}
              onClear={() => edit({ range: null })}
            />
            <Select
              label="Colour map"
              value={settings.lut}
              options={COLOR_MAPS.map((lut) => [lut, lut])}
              onChange={(lut) => edit({ lut })}
            />
            <NumberField
              label="Value at the end of the colours"
              value={high}
              onChange={(value) => edit({ range: [low, value] })}
              onClear={() => edit({ range: null })}
            />
          </div>
        </>
      )}
      {colorBy && colors?.kind === "categories" && (
        <Classes
          categories={colors.categories}
          shown={byColor ? shown : undefined}
          onChange={(categories) => edit({ filter: { column: colorBy, ...(table && { table }), categories } })}
        />
      )}
      {(groups.length > 0 || filter) && (
        <Row label="Filter">
          <ColumnPicker
            label={`Filter ${name} by`}
            none="Show all"
            groups={groups}
            table={filter?.table}
            column={filter?.column}
            onChange={(choice) => edit({ filter: choice ?? null })}
          />
        </Row>
      )}
      {filter && filtered?.kind === "numbers" && (
        <RangeFilter filter={filter} scale={filtered} onChange={(next) => edit({ filter: next })} />
      )}
      {filter && filtered?.kind === "categories" && !byColor && (
        <Classes
          categories={filtered.categories}
          shown={shown}
          colored={false}
          onChange={(categories) => edit({ filter: { ...filter, categories } })}
        />
      )}
      {selected.length > 0 || settings.onlySelected ? (
        <div className="zs-row zs-ends">
          <Checkbox
            label={`Only the selection (${selected.length})`}
            checked={settings.onlySelected}
            onChange={(onlySelected) => edit({ onlySelected })}
          />
          <Button className="zs-quiet" onClick={() => edit({ selected: [], onlySelected: false })}>
            Clear
          </Button>
        </div>
      ) : (
        <span className="zs-muted">Click an object to select it.</span>
      )}
    </div>
  );
}
