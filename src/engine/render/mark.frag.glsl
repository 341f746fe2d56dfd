// Hatching over what could not be read. It lets a coarser picture show through.
uniform float pixelRatio;
out vec4 fragment;

void main() {
  float stripe = step(mod((gl_FragCoord.x + gl_FragCoord.y) / pixelRatio, 10.0), 2.0);
  fragment = mix(vec4(0.06, 0.04, 0.0, 0.35), vec4(0.72, 0.5, 0.14, 0.9), stripe);
}
