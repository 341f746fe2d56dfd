import { X } from "lucide-react";
import { AddByName } from "../../ui/controls/add-by-name";
import { FileButton, IconButton } from "../../ui/controls/buttons";
import { Section } from "../../ui/controls/containers";
import { Checkbox } from "../../ui/controls/fields";
import { useDerived, useLayers } from "../../ui/core-context";
import { sheetName } from "../tables/catalog";
import { HeatMapOptions } from "../tables/heat-map-options";
import { TableList } from "../tables/table-list";
import type { Annotations } from "./annotations";
import { LabelOptions } from "./label-options";
import { useLayerState, useListedTables } from "./use-annotations";

function Labels({ annotations, suffix }: { annotations: Annotations; suffix: string }) {
  const sets = Object.entries(useLayerState(annotations).labels);
  const tooFar = useDerived(() => annotations.tooFar);
  const addUrl = (source: string) => {
    const stem = sheetName(source.replace(/\/+$/, "")).replace(/(\.ome)?\.zarr$/i, "") || "labels";
    let name = stem;
    for (let n = 2; sets.some(([taken]) => taken === name); n++) name = `${stem} (${n})`;
    annotations.editLabels(name, { visible: true, source });
  };
  return (
    <Section key={String(sets.length > 0)} title={`Labels${suffix}`} closed={sets.length === 0}>
      {sets.map(([name, settings]) => (
        <div key={name}>
          <div className="zs-row zs-ends">
            <Checkbox
              label={name}
              checked={settings.visible}
              onChange={(visible) => annotations.editLabels(name, { visible })}
            />
            {!Object.hasOwn(annotations.layer.defaults!.labels, name) && (
              <IconButton icon={X} label={`Remove ${name}`} onClick={() => annotations.editLabels(name, null)} />
            )}
          </div>
          {settings.visible && <LabelOptions annotations={annotations} name={name} settings={settings} />}
        </div>
      ))}
      {tooFar && <p className="zs-muted">Zoom in to see the labels.</p>}
      <AddByName
        label="Labels to add"
        placeholder="URL or name of other labels"
        onUrl={addUrl}
        onName={(name) => annotations.editLabels(name, { visible: true })}
      />
    </Section>
  );
}

function Tables({ annotations, suffix }: { annotations: Annotations; suffix: string }) {
  const { unlisted } = useLayerState(annotations).tables;
  const listed = useListedTables(annotations) ?? [];
  return (
    <Section key={String(listed.length > 0)} title={`Tables${suffix}`} closed={listed.length === 0}>
      {annotations.layer.source.dataset?.root.kind === "plate" && (
        <HeatMapOptions annotations={annotations} listed={listed} />
      )}
      <TableList annotations={annotations} listed={listed} />
      <AddByName
        label="Table to add"
        placeholder="CSV URL, table or layers/name"
        onUrl={(url) => annotations.addSheet(url)}
        onName={(name) => annotations.editTables({ unlisted: [...new Set([...unlisted, name])] })}
      />
      <FileButton label="Add a CSV or TSV file" accept=".csv,.tsv,.txt" onFile={(file) => annotations.addSheet(file)}>
        Choose or drop a CSV file
      </FileButton>
    </Section>
  );
}

export default function LabelSections() {
  const layers = useLayers();
  return layers.map(({ annotations, source, content }, i) => {
    const suffix = layers.length > 1 ? ` of ${source.dataset?.name}` : "";
    return (
      annotations && (
        <div key={`${content!.scene.context.id}/${layers.indexOf(layers[i]!)}`}>
          <Labels annotations={annotations} suffix={suffix} />
          <Tables annotations={annotations} suffix={suffix} />
        </div>
      )
    );
  });
}
