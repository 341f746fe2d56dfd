uniform highp usampler2DArray atlas;
// The window's start, split so that subtracting it loses nothing: see channel-uniforms.ts.
uniform uvec2 startBits;
uniform vec2 startParts;
uniform int exponentShift;
uniform float gain;
uniform vec3 color;

in vec2 texel;
flat in ivec3 origin;
flat in vec2 lastTexel;
out vec4 fragment;

// The stored value less the window's start, in x; y is 0 for NaN and otherwise 1.
vec2 aboveStart(ivec3 at) {
  uvec2 bits = texelFetch(atlas, at, 0).rg;
#if defined(FLOAT) && BITS == 32
  if ((bits.x & 0x7fffffffu) > 0x7f800000u) return vec2(0.0);
  return vec2((clamp(uintBitsToFloat(bits.x), -1e38, 1e38) - startParts.x) - startParts.y, 1.0);
#elif defined(FLOAT)
  int exponent = int(bits.y >> 20 & 0x7ffu);
  if (exponent == 0x7ff && ((bits.y & 0xfffffu) | bits.x) != 0u) return vec2(0.0);
  // The leading 24 bits and the next 24, as two floats.
  uint scaled = exponent == 0 ? 0u : uint(clamp(exponent - 896 - exponentShift, 0, 240));
  float unit = uintBitsToFloat(bits.y & 0x80000000u | scaled << 23);
  float high = unit * uintBitsToFloat(0x3f800000u | (bits.y & 0xfffffu) << 3 | bits.x >> 29);
  float low = unit * float(bits.x >> 5 & 0xffffffu) / 140737488355328.0;
  return vec2((high - startParts.x) + (low - startParts.y), 1.0);
#elif BITS <= 16
  return vec2(float(bits.x ^ SIGN_BIT) - startParts.x - startParts.y, 1.0);
#else
  uvec2 value = BITS == 32 ? uvec2(bits.x ^ SIGN_BIT, 0u) : uvec2(bits.x, bits.y ^ SIGN_BIT);
  bool below = value.y < startBits.y || value.y == startBits.y && value.x < startBits.x;
  uvec2 larger = below ? startBits : value;
  uvec2 smaller = below ? value : startBits;
  float apart = float(larger.y - smaller.y - uint(larger.x < smaller.x)) * 4294967296.0 + float(larger.x - smaller.x);
  return vec2((below ? -apart : apart) - startParts.y, 1.0);
#endif
}

#ifdef SMOOTH
uniform highp sampler2D quads;
flat in ivec2 corner;
flat in int record;

ivec4 slotBeside(ivec2 side) {
  int index = record + 3 + (side.y + 1) * 3 + side.x + 1;
  return ivec4(texelFetch(quads, ivec2(index % TABLE_WIDTH, index / TABLE_WIDTH), 0));
}

// A texel at most one beyond the tile comes from the tile beside it; where there is none, the edge repeats.
vec2 tap(ivec2 at) {
  ivec2 last = ivec2(lastTexel) + corner;
  ivec2 side = ivec2(greaterThan(at, last)) - ivec2(lessThan(at, ivec2(0)));
  at = clamp(at, ivec2(0), last);
  if (side.x != 0 && slotBeside(ivec2(side.x, 0)).z < 0) side.x = 0;
  if (side.y != 0 && slotBeside(side).z < 0) side.y = 0;
  if (side == ivec2(0)) return aboveStart(origin + ivec3(at - corner, 0));
  ivec4 slot = slotBeside(side);
  ivec2 edge = ivec2(slot.w % 1024, slot.w / 1024) - 1;
  at = ivec2(side.x > 0 ? 0 : side.x < 0 ? edge.x : at.x, side.y > 0 ? 0 : side.y < 0 ? edge.y : at.y);
  return aboveStart(slot.xyz + ivec3(min(at, edge), 0));
}

vec2 interpolate() {
  vec2 from = floor(texel - 0.5);
  vec2 share = texel - 0.5 - from;
  ivec2 at = ivec2(from) + corner;
  vec2 sum = mix(mix(tap(at), tap(at + ivec2(1, 0)), share.x), mix(tap(at + ivec2(0, 1)), tap(at + 1), share.x), share.y);
  return vec2(sum.x / max(sum.y, 1e-6), 1.0);
}
#endif

#ifdef CURVES
uniform int family;
uniform float coefficient;
// 255 to the power of the coefficient.
uniform float steepness;
uniform bvec3 options;
uniform highp sampler2D lut;

// x^k - 1, without the cancellation that the steep exponential would magnify near x = 1.
float powerLessOne(float x, float k) {
  float y = 1.0 - x;
  float z = k * (y < 0.03 ? -y * (1.0 + y * (0.5 + y / 3.0)) : log(x));
  return z > -0.03 ? z * (1.0 + z * (0.5 + z / 6.0)) : exp(z) - 1.0;
}

// OMERO's families act on 0 to 255; these are the same curves on 0 to 1.
float curve(float x) {
  if (family == 0 || x <= 0.0 || x >= 1.0) return x;
  if (family == 1) return pow(x, coefficient);
  if (family == 3) return max(0.0, log(255.0 * x) / log(255.0));
  float base = exp(-min(steepness, 80.0));
  return max(0.0, (exp(max(steepness * powerLessOne(x, coefficient), -80.0)) - base) / (1.0 - base));
}
#endif

void main() {
  vec2 above = aboveStart(origin + ivec3(clamp(texel, vec2(0.0), lastTexel), 0));
#ifdef HOLES
  if (above.y == 0.0) discard;
#endif
#ifdef SMOOTH
  above.x = interpolate().x;
#endif
  float x = above.x * gain;
#ifdef COVER
  // Dims the layers beneath, before this one's channels add to what is left.
  fragment = vec4(0.0, 0.0, 0.0, color.r * above.y);
#elif defined(SATURATION)
  // A chequer, since any plain colour could be a channel's.
  float light = float((int(gl_FragCoord.x) / 2 + int(gl_FragCoord.y) / 2) % 2);
  fragment = vec4(1.0, light, light, 1.0) * above.y * step(0.999999, x);
#elif defined(CURVES)
  if (options.x) x = (x - 0.1) / 0.8;
  float level = floor(255.0 * curve(clamp(x, 0.0, 1.0)) + 0.5);
  if (options.y) level = 255.0 - level;
  vec3 shade = options.z ? texelFetch(lut, ivec2(level, 0), 0).rgb : vec3(level / 255.0);
  fragment = vec4(color * shade * above.y, 1.0);
#else
  fragment = vec4(color * (floor(255.0 * clamp(x, 0.0, 1.0) + 0.5) / 255.0 * above.y), 1.0);
#endif
}
