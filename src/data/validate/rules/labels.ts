import type { Description } from "./description";
import { checkUnique, FILLED_LIST, INDICES, INTEGER, LIST, NAME, OBJECT, type Place, shape, TEXT } from "./place";
import { checkVersion } from "./version";

const RGBA = shape<number[]>(
  "four whole numbers from 0 to 255",
  (v) => INDICES.is(v) && v.length === 4 && v.every((part) => part <= 255),
);
const VALUE = "the pixel value of the label";

/** The `labels` group. */
export function checkLabelList(ome: Place, found: Description): void {
  const paths = ome.must("labels", LIST, "the paths of the label images")?.items(NAME, "a label image's path") ?? [];
  for (const { value, location } of paths) found.labels.push({ path: value, location });
}

export function checkImageLabel(ome: Place, found: Description): void {
  const label = ome.must("image-label", OBJECT, "the label image's colours and source");
  if (!label) return;
  if (found.version < 5) checkVersion(label, found.version, "should");
  const colors =
    label.should("colors", FILLED_LIST, "a colour for each label value")?.items(OBJECT, "a label's colour") ?? [];
  for (const color of colors) color.may("rgba", RGBA, "red, green, blue and opacity");
  checkUnique(
    colors.map((color) => color.must("label-value", INTEGER, VALUE)),
    "label value",
  );
  const properties = label.may("properties", FILLED_LIST, "an object for each label value");
  for (const entry of properties?.items(OBJECT, "a label's properties") ?? [])
    entry.must("label-value", INTEGER, VALUE);
  const image = label
    .may("source", OBJECT, "the image that was labelled")
    ?.may("image", TEXT, `its path, usually "../../"`);
  if (image) found.source = { path: image.value, location: image.location };
}
