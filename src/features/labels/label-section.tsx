import { X } from "lucide-react";
import { AddByName } from "../../ui/controls/add-by-name";
import { IconButton } from "../../ui/controls/buttons";
import { Section } from "../../ui/controls/containers";
import { Checkbox } from "../../ui/controls/fields";
import { useDerived, useView } from "../../ui/core-context";
import { LabelOptions } from "./label-options";
import type { LayerLabels } from "./layer-labels";

export default function LabelSection({ labels, title }: { labels: LayerLabels; title: string }) {
  const sets = Object.entries(useView(() => labels.state).labels);
  const tooFar = useDerived(() => labels.tooFar);
  const addUrl = (source: string) => {
    const stem = source.replace(/\/*([?#].*)?$/, "").replace(/^.*\/|(\.ome)?\.zarr$/gi, "") || "labels";
    let name = stem;
    for (let n = 2; sets.some(([taken]) => taken === name); n++) name = `${stem} (${n})`;
    labels.edit(name, { visible: true, source });
  };
  return (
    <Section key={String(sets.length > 0)} title={title} closed={sets.length === 0}>
      {sets.map(([name, settings]) => (
        <div key={name}>
          <div className="zs-row zs-ends">
            <Checkbox label={name} checked={settings.visible} onChange={(visible) => labels.edit(name, { visible })} />
            {!Object.hasOwn(labels.layer.defaults!.labels, name) && (
              <IconButton icon={X} label={`Remove ${name}`} onClick={() => labels.edit(name, null)} />
            )}
          </div>
          {settings.visible && <LabelOptions labels={labels} name={name} settings={settings} />}
        </div>
      ))}
      {tooFar && <p className="zs-muted">Zoom in to see the labels.</p>}
      <AddByName
        label="Labels to add"
        placeholder="URL or name of other labels"
        onUrl={addUrl}
        onName={(name) => labels.edit(name, { visible: true })}
      />
    </Section>
  );
}
