import { lazy, Suspense } from "react";
import { useCore, useLayerParts } from "../../ui/core-context";
import type { Slots } from "../../ui/slots";
import { labels as feature } from ".";

const LabelSection = lazy(() => import("./label-section"));

function LabelSections() {
  const { layers } = useCore().session;
  return useLayerParts(feature).map((labels) => {
    const { content, source } = labels.layer;
    return (
      <Suspense key={`${content?.scene.context.id}/${layers.indexOf(labels.layer)}`}>
        <LabelSection labels={labels} title={layers.length > 1 ? `Labels of ${source.dataset?.name}` : "Labels"} />
      </Suspense>
    );
  });
}

export default { sections: LabelSections } satisfies Slots;
