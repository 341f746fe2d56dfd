// The two sections that can mend a source which did not open. What is in them loads on first use.

import { lazy, Suspense, useState } from "react";
import { formatNamed } from "../../data/formats/list";
import { layerName } from "../../engine/session/layer-name";
import type { OpenLayer } from "../../engine/session/open-layer";
import { WHOLE_FOLDER } from "../../model/folder";
import { Button } from "../../ui/controls/buttons";
import { Section } from "../../ui/controls/containers";
import { useLayers } from "../../ui/core-context";

const DatasetBrowser = lazy(() => import("./dataset-browser"));
const TranslationDialog = lazy(() => import("./translation-dialog"));

/** Failures that leave no metadata to work on. */
const NOTHING_READ =
  /^(not_found|not_zarr|not_hdf5|access_denied|cors_refused|network_error|invalid_url|local_|list_|unsupported_source)/;

/** A screen has no one tree of metadata to show a translation on. */
const wasRead = ({ source, failure }: OpenLayer) =>
  source.store &&
  !NOTHING_READ.test(failure?.code ?? "") &&
  (source.dataset?.root.kind !== "screen" || source.opening.translation);

function hasTree({ source, failure }: OpenLayer): boolean {
  if (source.opening.dataset === WHOLE_FOLDER) return false;
  if (source.container) return !NOTHING_READ.test(failure?.code ?? "") || source.opening.dataset !== undefined;
  if (source.name.split(/[/?]/).some((name) => formatNamed(name)?.kind === "description")) return false;
  return Boolean(source.dataset?.tree || source.opening.dataset) || failure?.code === "not_ome_zarr";
}

function DatasetSection({ layer, index, title }: { layer: OpenLayer; index: number; title: string }) {
  // While another dataset opens, the tree stays as it was.
  const [shown, setShown] = useState<OpenLayer>();
  const known = layer.busy && !layer.content ? shown : hasTree(layer) ? layer : undefined;
  if (known !== shown) setShown(known);
  if (!known) return null;
  const { source, failure } = known;
  const isOnlyImage = source.dataset?.root.kind === "image" && !source.opening.dataset && !failure;
  return (
    <Section title={title} closed={isOnlyImage}>
      <Suspense>
        <DatasetBrowser layer={known} index={index} />
      </Suspense>
    </Section>
  );
}

export function DatasetSections() {
  const layers = useLayers();
  return layers.map((layer, index) => (
    <DatasetSection
      // biome-ignore lint/suspicious/noArrayIndexKey: two layers may show one source.
      key={`${index} ${layer.source.name}`}
      layer={layer}
      index={index}
      title={layers.length > 1 ? `Datasets of ${layerName(layer, layers)}` : "Datasets"}
    />
  ));
}

export function TranslationSection() {
  const layers = useLayers();
  const [editing, setEditing] = useState<number>();
  const edited = layers[editing ?? -1];
  if (!layers.some(wasRead)) return null;
  const needed = layers.some(({ failure, source }) => failure || source.opening.translation);
  return (
    <>
      <Section key={String(needed)} title="Translation" closed={!needed}>
        <p className="zs-muted">
          {layers.some(({ source }) => source.opening.translation)
            ? "A jq program rewrites the metadata. The stored data is not changed."
            : "Wrong pixel size, axes or levels? A jq program can rewrite the metadata as it is read."}
        </p>
        {layers.map(
          (layer, index) =>
            wasRead(layer) && (
              // biome-ignore lint/suspicious/noArrayIndexKey: as above.
              <div key={index} className="zs-row">
                {layers.length > 1 && <span className="zs-grow">{layerName(layer, layers)}</span>}
                <Button onClick={() => setEditing(index)}>
                  {layer.source.opening.translation ? "Edit translation…" : "Translate metadata…"}
                </Button>
              </div>
            ),
        )}
      </Section>
      <Suspense>
        {edited && <TranslationDialog source={edited.source} index={editing!} onClose={() => setEditing(undefined)} />}
      </Suspense>
    </>
  );
}
