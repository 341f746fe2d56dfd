// Six vertices a quad, read from a table: software rasterisers draw this several times faster than instances.
uniform highp sampler2D quads;
uniform int texelsPerQuad;
// Scale and offset from the table's units to pixels of the pane, y down.
uniform vec4 toPixels;
uniform vec2 paneSize;
uniform float depth;

// Relative to `corner`, which keeps it small and so precise at any zoom.
out vec2 texel;
flat out ivec3 origin;
flat out vec2 lastTexel;
#ifdef SMOOTH
flat out ivec2 corner;
flat out int record;
#endif

vec4 field(int index) {
  return texelFetch(quads, ivec2(index % TABLE_WIDTH, index / TABLE_WIDTH), 0);
}

void main() {
  int start = gl_VertexID / 6 * texelsPerQuad;
  int vertex = gl_VertexID % 6;
  bvec2 far = bvec2(vertex == 1 || vertex > 3, vertex == 2 || vertex == 3 || vertex == 5);
  vec4 screen = field(start) * toPixels.xyxy + toPixels.zwzw;
  vec4 source = field(start + 1);
  ivec4 slot = ivec4(field(start + 2));

  // A quad takes exactly the pixels whose centres it holds, whatever the rasteriser's own rounding.
  vec2 pixel = ceil(mix(screen.xy, screen.zw, far) - 0.5);
  vec2 size = vec2(slot.w % 1024, slot.w / 1024);
  vec2 first = clamp(floor(min(source.xy, source.zw)), vec2(0.0), max(size - 1.0, 0.0));
  texel = source.xy - first + (pixel - screen.xy) * (source.zw - source.xy) / (screen.zw - screen.xy);
  origin = slot.xyz + ivec3(first, 0);
  lastTexel = size - 1.0 - first;
#ifdef SMOOTH
  corner = ivec2(first);
  record = start;
#endif
  gl_Position = vec4((pixel / paneSize * 2.0 - 1.0) * vec2(1.0, -1.0), depth, 1.0);
}
