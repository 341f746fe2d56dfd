// A plate's wells, each in one flat colour. `texel` counts wells; `origin` is the plate's first cell, and its columns.
uniform highp sampler2D cells;
uniform float opacity;
// In pixels: the sides of a well between which its colour fades, and the width of its rim, or 0 to fill it.
uniform vec2 fade;
uniform float rim;
in vec2 texel;
flat in ivec3 origin;
out vec4 fragment;

// Gaps that are much thinner than a pixel would show only here and there, as stripes.
const float SMALLEST_PARTED_WELL = 12.0;

void main() {
  float pitch = 1.0 / dFdx(texel.x);
  float side = pitch * WELL_SHARE;
  ivec2 cell = ivec2(texel);
  uint index = uint(origin.x + origin.y * CELLS_ACROSS + cell.y * origin.z + cell.x);
  vec4 color = texelFetch(cells, ivec2(index % uint(CELLS_ACROSS), index / uint(CELLS_ACROSS)), 0);

  vec2 inside = (texel - vec2(cell)) * pitch;
  vec2 toEdges = min(inside, side - inside);
  float toEdge = min(toEdges.x, toEdges.y);
  bool isGap = toEdge < 0.0 && side > SMALLEST_PARTED_WELL;
  float filled = opacity * clamp((fade.y - side) / (fade.y - fade.x), 0.0, 1.0);
  fragment = isGap ? vec4(0.0) : color * (rim > 0.0 ? step(toEdge, rim) * step(1e-6, filled) : filled);
}
