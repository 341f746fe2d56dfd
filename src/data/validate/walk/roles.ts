import type { Kind } from "../rules/attributes";

/** What a node is to the one that names it. The codes are those of yaozarrs, where it has them. */
export interface Role {
  noun: string;
  /** Undefined for an array, or a group that may hold anything. */
  kind?: Kind;
  array?: true;
  missing: string;
  wrongNode: string;
  invalid?: string;
}

const group = (noun: string, kind: Kind, stem: string, invalid: string): Role => ({
  noun,
  kind,
  missing: `${stem}_not_found`,
  wrongNode: `${stem}_not_group`,
  invalid,
});

export const ROLES = {
  level: { noun: "level", array: true, missing: "dataset_path_not_found", wrongNode: "dataset_not_array" },
  parameters: {
    noun: "parameter array",
    array: true,
    missing: "transform_path_not_found",
    wrongNode: "transform_path_invalid",
  },
  well: group("well", "well", "well_path", "well_invalid"),
  field: group("field", "image", "field_path", "field_image_invalid"),
  labels: group("labels group", "labels", "labels", "labels_metadata_invalid"),
  label: group("label image", "image", "label_path", "label_image_invalid"),
  numbered: group("image", "image", "bf2raw_path", "bf2raw_invalid_image"),
  series: group("series image", "image", "series_path", "series_invalid_image"),
  vectors: group("vector field", "image", "transform_path", "transform_path_invalid"),
  source: { noun: "source image", missing: "label_image_source_not_found", wrongNode: "label_image_source_invalid" },
  member: { noun: "image", missing: "system_path_not_found", wrongNode: "system_path_not_group" },
} satisfies Record<string, Role>;
