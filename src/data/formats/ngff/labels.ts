import { listOf, objectOf, textOf } from "../../../base/json";
import { escapes, joinPath, pathWithin } from "../../../base/path";
import { warning } from "../../../base/problem";
import type { StoredLabels } from "../../../model/dataset";
import { absentIfRefused } from "../../stores/absence";
import type { Store } from "../../stores/store";
import { type NgffReader, omeOf } from "./reader";

export function storedLabelsOf(dataset: NgffReader & { store: Store }): StoredLabels {
  return {
    async names(image, report) {
      const group = joinPath(image, "labels");
      const attributes = await dataset.hierarchy.attributes(group, { optional: true }).catch(absentIfRefused);
      const { labels } = omeOf(attributes);
      if (!Array.isArray(labels)) {
        const folders = (await dataset.store.list?.(group)) ?? [];
        const message = `"${group}" does not list its labels. Add any that is missing by name.`;
        if (attributes || folders.length > 0) report(warning("labels_not_listed", group, message));
        return folders;
      }
      const names = labels.map((entry) => joinPath(textOf(entry) ?? "")).filter((name) => name && !escapes(name));
      const message = `"${group}" lists labels that have no path inside it, which are left out.`;
      if (names.length < labels.length) report(warning("labels_not_listed", group, message));
      return names;
    },
    async describe(path) {
      const attributes = await dataset.probe(path, { optional: true });
      const { colors, properties } = objectOf(attributes["image-label"]);
      const hasColors = listOf(colors).length > 0 || listOf(properties).some((record) => objectOf(record).rgba);
      return attributes.multiscales
        ? { hasColors, hasProperties: Object.keys(properties ?? {}).length > 0 }
        : undefined;
    },
    async spaceWith(image, labels, report) {
      const inside = pathWithin(image, labels);
      const multiscaleAt = async (path: string) => dataset.multiscaleOf(await dataset.probe(path, {}));
      const { movesLabels } = await import("./label-links");
      if (!inside || !movesLabels(await multiscaleAt(image), await multiscaleAt(labels), inside)) return undefined;
      return (await import("./transforms/graph")).readLabelSpace(dataset, image, labels, report);
    },
  };
}
