uniform highp usampler2DArray atlas;
uniform float opacity;
// Of an outline, in device pixels.
uniform float lineWidth;

in vec2 texel;
flat in ivec3 origin;
flat in vec2 lastTexel;
out vec4 fragment;

// No row, and no value.
const uint NONE = 0xffffffffu;

// Low and high word, a signed id extended to 64 bits.
uvec2 idAt(ivec3 at) {
  uvec2 bits = texelFetch(atlas, at, 0).rg;
#if defined(FLOAT) && BITS == 64
  // Resliced labels are floats, with NaN outside the image. Ids are exact up to 2^53.
  int drop = 1075 - int(bits.y >> 20 & 0x7ffu);
  if (drop < 0 || drop > 52) return uvec2(0u);
  uint high = bits.y & 0xfffffu | 0x100000u;
  uvec2 whole = drop >= 32 ? uvec2(high >> (drop - 32), 0u) : uvec2(bits.x >> drop | high << 1 << (31 - drop), high >> drop);
  return bits.y >> 31 == 0u ? whole : uvec2(~whole.x + 1u, ~whole.y + uint(whole.x == 0u));
#elif defined(FLOAT)
  int value = (bits.x & 0x7fffffffu) >= 0x7f800000u ? 0 : int(uintBitsToFloat(bits.x));
  return uvec2(value, value >> 31);
#elif BITS == 64
  return bits;
#elif defined(SIGNED)
  int value = int(bits.x << (32 - BITS)) >> (32 - BITS);
  return uvec2(value, value >> 31);
#else
  return uvec2(bits.x, 0u);
#endif
}

#ifdef SMOOTH
uniform highp sampler2D quads;
flat in ivec2 corner;
flat in int record;

// A texel just beyond the tile comes from the tile beside it, so that outlines have no seams.
uvec2 idNear(vec2 offset) {
  ivec2 last = ivec2(lastTexel) + corner;
  ivec2 at = ivec2(floor(texel + offset)) + corner;
  ivec2 side = (ivec2(greaterThan(at, last)) - ivec2(lessThan(at, ivec2(0)))) * ivec2(notEqual(offset, vec2(0.0)));
  at = clamp(at, ivec2(0), last);
  ivec3 place = origin + ivec3(at - corner, 0);
  if (side != ivec2(0)) {
    int index = record + 3 + (side.y + 1) * 3 + side.x + 1;
    ivec4 slot = ivec4(texelFetch(quads, ivec2(index % TABLE_WIDTH, index / TABLE_WIDTH), 0));
    ivec2 edge = ivec2(slot.w % 1024, slot.w / 1024) - 1;
    at = ivec2(side.x > 0 ? 0 : side.x < 0 ? edge.x : at.x, side.y > 0 ? 0 : side.y < 0 ? edge.y : at.y);
    if (slot.z >= 0) place = slot.xyz + ivec3(min(at, edge), 0);
  }
  return idAt(place);
}

bool onEdge(uvec2 id, vec2 reach) {
  vec2 x = vec2(min(reach.x, 1.0), 0.0);
  vec2 y = vec2(0.0, min(reach.y, 1.0));
  return idNear(x) != id || idNear(-x) != id || idNear(y) != id || idNear(-y) != id;
}
#endif

// The hash and the probing of src/model/table-join.ts.
uint mixBits(uint h) {
  h = (h ^ (h >> 16)) * 0x85ebca6bu;
  h = (h ^ (h >> 13)) * 0xc2b2ae35u;
  return h ^ (h >> 16);
}

ivec2 wrap(uint index) {
  return ivec2(index & (1u << ARRAY_WIDTH_BITS) - 1u, index >> ARRAY_WIDTH_BITS);
}

// `hash` holds the seed and the number of slots less one.
uint rowOf(highp usampler2D keys, highp usampler2D rows, uvec2 hash, uvec2 id) {
  uint slot = mixBits(id.x ^ mixBits(id.y ^ hash.x));
  uint row = NONE;
  for (int i = 0; i < MOST_PROBES; i++) {
    ivec2 at = wrap((slot + uint(i)) & hash.y);
    uvec2 key = texelFetch(keys, at, 0).rg;
    // Empty slots hold id 0, which is never drawn.
    if (key == id) row = texelFetch(rows, at, 0).r;
    if (key == id || key == uvec2(0u) && texelFetch(rows, at, 0).r == NONE) break;
  }
  return row;
}

uint element(highp usampler2D values, uint index) {
  // Branches cost a software rasteriser more than the fetch does.
  uint none = 0u - uint(index == NONE);
  return texelFetch(values, wrap(index & ~none), 0).r | none;
}

vec4 unpack(uint rgba) {
  return vec4(ivec4(rgba, rgba >> 8, rgba >> 16, rgba >> 24) & 255) * (1.0 / 255.0);
}

// Ids that follow each other are a golden angle apart in hue.
vec4 ownColor(uvec2 id) {
  uint h = mixBits(id.x ^ mixBits(id.y));
  float hue = float((id.x + mixBits(id.y)) * 0x9e3779b9u >> 8) / 16777216.0;
  vec3 pure = clamp(abs(fract(hue + vec3(1.0, 2.0 / 3.0, 1.0 / 3.0)) * 6.0 - 3.0) - 1.0, 0.0, 1.0);
  return vec4(mix(vec3(1.0), pure, 0.55 + float(h & 255u) / 570.0) * (0.75 + float(h >> 24) / 1020.0), 1.0);
}

uniform highp usampler2D colorKeys, colorRows, colorValues;
uniform highp usampler2D filterKeys, filterRows, filterValues, passes;
uniform highp usampler2D selectedKeys, selectedRows;
uniform uvec2 colorIndex, filterIndex, selectedIndex;
uniform vec2 filterRange;

// `range` holds the first id and the number of ids.
uint countedRow(uvec2 range, uvec2 id) {
  uint row = id.x - range.x;
  return row | (uint(id.y == 0u) & uint(row < range.y)) - 1u;
}

#ifdef COLOR_COUNTED
#define colorRow(id) countedRow(colorIndex, id)
#else
#define colorRow(id) rowOf(colorKeys, colorRows, colorIndex, id)
#endif
#ifdef FILTER_COUNTED
#define filterRow(id) countedRow(filterIndex, id)
#else
#define filterRow(id) rowOf(filterKeys, filterRows, filterIndex, id)
#endif

vec4 colorOf(uvec2 id) {
#if defined(COLOR_STORED)
  uint row = colorRow(id);
  return row == NONE ? ownColor(id) : unpack(element(colorValues, row));
#elif defined(COLOR_COLUMN)
  uint row = colorRow(id);
  uint none = 0u - uint(row == NONE);
  return unpack(texelFetch(colorValues, wrap(row & ~none), 0).r & ~none | NO_VALUE_COLOR & none);
#else
  return ownColor(id);
#endif
}

bool isShown(uvec2 id) {
#if defined(FILTER_NUMBERS) || defined(FILTER_CATEGORIES)
  uint value = element(filterValues, filterRow(id));
#ifdef FILTER_NUMBERS
  return value != NONE && uintBitsToFloat(value) >= filterRange.x && uintBitsToFloat(value) <= filterRange.y;
#else
  // The first entry is for objects without a value, whose code wraps round to it.
  return element(passes, value + 1u) == 1u;
#endif
#else
  return true;
#endif
}

void main() {
#ifdef SMOOTH
  vec2 reach = fwidth(texel) * lineWidth;
#endif
  uvec2 id = idAt(origin + ivec3(clamp(texel, vec2(0.0), lastTexel), 0));
  // Background is drawn too, as nothing, so that a coarser level or a lower field does not show through it.
#ifdef SMOOTH
  fragment = vec4(0.0);
  if (id == uvec2(0u)) return;
#endif
#ifdef SELECTED
  bool selected = rowOf(selectedKeys, selectedRows, selectedIndex, id) != NONE;
#ifdef ONLY_SELECTED
  if (!selected) return;
#else
  if (selected && onEdge(id, reach * 1.5)) {
    fragment = vec4(1.0);
    return;
  }
#endif
#endif
#ifdef OUTLINE
  if (!onEdge(id, reach)) return;
#endif
  vec4 color = colorOf(id);
  fragment = vec4(color.rgb, 1.0) * (color.a * opacity * float((id.x | id.y) != 0u) * float(isShown(id)));
}
