export interface TranslationPreset {
  name: string;
  program: string;
}

const preset = (name: string, ...lines: string[]) => ({ name, program: ['include "n5";', ...lines].join("\n") });
const toCanonical = (name: string, test: string, convert: string) =>
  preset(`${name} to canonical`, `walk(if ${test} then ${convert} else . end)`, "| addPaths", "| addAllMultiscales");

export const TRANSLATION_PRESETS: readonly TranslationPreset[] = [
  preset(
    "Set the pixel size",
    "walk(if isAttributes then",
    '  . + ([(id3d | setScale3d([0.5, 0.5, 2])), "um"] | arrayAndUnitToTransform)',
    "else . end)",
  ),
  preset(
    "Name the axes, x first",
    "walk(if isAttributes then",
    '  . + arrayUnitAxisToTransform(id3d; "pixel"; axesFromLabels(["x", "y", "c"]; "pixel"))',
    "else . end)",
  ),
  preset(
    "Set contrast and colour",
    "walk(if isAttributes then",
    "  . + intensityRange(0; 1000) + rgbaColor(0; 255; 0; 255)",
    "else . end)",
  ),
  preset("Clear the datasets' metadata", "walk(if isAttributes then clearDatasetMetadata else . end)"),
  toCanonical("COSEM", "isCosem", "cosemToTransform"),
  toCanonical("n5-viewer", "isN5V", "n5vToTransform"),
  toCanonical("ImageJ", "isIJ", "ijToTransform"),
];
