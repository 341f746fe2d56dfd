uniform highp sampler2D sum;
out vec4 fragment;

void main() {
  fragment = vec4(texelFetch(sum, ivec2(gl_FragCoord.xy), 0).rgb, 1.0);
}
