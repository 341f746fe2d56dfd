// A flat colour over a quad, which holds it where a tile's quad holds its slot.
uniform float opacity;
flat in ivec3 origin;
out vec4 fragment;

void main() {
  fragment = vec4(vec3(origin) / 255.0, 1.0) * opacity;
}
