/** What every program is given, and what `include "n5";` stands for. It is sent as one line, so it can have no comments. Affines are flat rows, x first. */
export const N5_MODULE = `
def isAttributes: type == "object" and has("dimensions") and has("dataType");
def isDataset: type == "object" and (.attributes | isAttributes);
def isN5V: type == "object" and has("pixelResolution");
def isN5v: isN5V;
def isCosem: type == "object" and (.transform | type == "object" and has("scale") and has("axes"));
def isIJ: type == "object" and has("pixelWidth") and has("pixelHeight");
def isNgffMultiscale: type == "object" and (.attributes | type == "object" and (.multiscales | type == "array" and (.[0] | type == "object" and has("datasets"))));
def isOmeNgffMultiscale: isNgffMultiscale;

def id2d: [1, 0, 0, 0, 1, 0];
def id3d: [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0];
def setScale2d($s): .[0] = $s[0] | .[4] = $s[1];
def setScale3d($s): .[0] = $s[0] | .[5] = $s[1] | .[10] = $s[2];
def setTranslation2d($t): .[2] = $t[0] | .[5] = $t[1];
def setTranslation3d($t): .[3] = $t[0] | .[7] = $t[1] | .[11] = $t[2];
def arrMultiply($a; $b): [range($a | length) | $a[.] * $b[.]];
def _affine($s; $t): [range($s | length) as $row | (range($s | length) | if . == $row then $s[$row] else 0 end), ($t[$row] // 0)];

def axesFromLabels($labels; $unit): $labels | map({
  type: ({x: "space", y: "space", z: "space", c: "channel", t: "time"}[ascii_downcase] // "unknown"), label: ., unit: $unit});
def arrayAndUnitToTransform: {spatialTransform: {transform: {type: "affine", affine: .[0]}, unit: .[1]}};
def arrayUnitAxisToTransform($affine; $unit; $axes): [$affine, $unit] | arrayAndUnitToTransform | .spatialTransform.axes = $axes;
def intensityRange($min; $max): {intensityLimits: {min: $min, max: $max}};
def rgbaColor($r; $g; $b; $a): {color: {red: $r, green: $g, blue: $b, alpha: $a}};

def n5vToTransform:
  (.pixelResolution | if type == "object" then . else {dimensions: .} end) as $pixel
  | (.downsamplingFactors | if (.[0] | type) == "array" then null else . end) as $stated
  | [range($pixel.dimensions // $stated | length)] as $axes
  | ($axes | map($pixel.dimensions[.] // 1)) as $size
  | ($axes | map($stated[.] // 1)) as $factors
  | . + ([_affine(arrMultiply($size; $factors); arrMultiply($size; $factors | map((. - 1) / 2))), $pixel.unit // "pixel"] | arrayAndUnitToTransform);
def n5vToCanonicalAffine: n5vToTransform;
def cosemToTransform:
  (.transform | if .ordering == "F" then . else map_values(if type == "array" then reverse else . end) end) as $t
  | . + arrayUnitAxisToTransform(_affine($t.scale; $t.translate); $t.units[0]; [range($t.axes | length) as $i | axesFromLabels([$t.axes[$i]]; $t.units[$i])[0]]);
def ijToTransform:
  . as $a
  | (["x", "y"] + [["c", .numChannels], ["z", .numSlices], ["t", .numFrames] | select((.[1] // 1) > 1 or ($a.dimensions | length) == 5) | .[0]]) as $counted
  | (if ($counted | length) < (.dimensions | length) then ["x", "y", "z", "c", "t"][:(.dimensions | length)] else $counted end) as $names
  | ($names | map({x: $a.pixelWidth, y: $a.pixelHeight, z: $a.pixelDepth, t: $a.frameInterval}[.] | if . == null or . == 0 then 1 else . end)) as $size
  | . + arrayUnitAxisToTransform(_affine($size; arrMultiply($size; $names | map(0 - ($a[. + "Origin"] // 0)))); .pixelUnit;
      axesFromLabels($names; .pixelUnit) | map(if .type == "space" then . else del(.unit) end));

def getSubTree($path): getpath([$path | split("/")[] | select(. != "") | "children", .]);
def clearDatasetMetadata: with_entries(select(.key | IN("dimensions", "dataType", "blockSize", "compression")));
def _withPaths($path): .attributes.path = $path
  | .children = (.children // {} | with_entries(.key as $name | .value |= _withPaths(if $path == "" then $name else $path + "/" + $name end)));
def addPaths: _withPaths("");
def addPathsLegacy: addPaths;
def addAllMultiscales:
  .children = (.children // {} | map_values(addAllMultiscales))
  | [.children | to_entries[] | select(.value.attributes.spatialTransform != null and (.value.children | length) == 0)
      | {path: (.value.attributes.path // .key), spatialTransform: .value.attributes.spatialTransform}] as $levels
  | [.children[].attributes | select(.spatialTransform != null) | .dimensions // empty] as $shapes
  | if ($levels | length) > 1 and ($shapes | unique | length) == ($shapes | length) then .attributes.multiscales = {path: (.attributes.path // ""), datasets: $levels} else . end;
def addAlMultiscales: addAllMultiscales;

def ngffTransformsFromMultiscale($unit; $i; $flip):
  (.attributes // . | .multiscales // . | if type == "array" then .[$i] else . end) as $pyramid
  | [$pyramid.datasets | to_entries[] | .key as $level | .value
      | (first(.coordinateTransformations[]? | .scale // empty)
          // ($pyramid.metadata.scale | select(. != null) | map(pow(if . < 1 then 1 / . else . end; $level)))) as $scale
      | {key: .path, value: {spatialTransform: {transform: {type: "scale", scale: ($scale | if $flip then reverse else . end)}, unit: $unit}}}]
  | from_entries;
def omeNgffTransformsFromMultiscale($unit; $i; $flip): ngffTransformsFromMultiscale($unit; $i; $flip);
def ngffAddTransformsToChildren($unit; $i; $flip):
  reduce (ngffTransformsFromMultiscale($unit; $i; $flip) | to_entries[]) as $level (.; getSubTree($level.key).attributes += $level.value);
def omeNgffAddTransformsToChildren($unit; $i; $flip): ngffAddTransformsToChildren($unit; $i; $flip);
def omeNgffAddTransformsToChildren: ngffAddTransformsToChildren(null; 0; true);
def omeNgffTransformsFromMultiscale:
  (.attributes // . | .multiscales // . | if type == "array" then .[0] else . end) as $pyramid
  | [$pyramid.datasets | to_entries[] | .key as $level | .value
      | (first(.coordinateTransformations[]? | .scale // empty) // ($pyramid.metadata.scale | select(. != null) | map(pow(.; $level + 1)))) as $scale
      | {key: .path, value: {transform: {type: "scale", scale: ($scale | reverse)}}}]
  | from_entries;
`.replace(/\s*\n\s*/g, " ");
