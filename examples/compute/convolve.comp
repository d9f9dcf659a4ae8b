#version 310 es
// A 3x3 filter over an RGBA image, one uint to a pixel. Alpha is kept, and the edges are repeated.
layout(local_size_x = 8, local_size_y = 8) in;

layout(std430, binding = 0) readonly buffer Source { uint source[]; };
layout(std430, binding = 1) writeonly buffer Filtered { uint filtered[]; };
uniform ivec2 size;
// Row by row, from the top left.
uniform float weights[9];

vec4 pixelAt(ivec2 point) {
  ivec2 inside = clamp(point, ivec2(0), size - 1);
  return unpackUnorm4x8(source[inside.y * size.x + inside.x]);
}

void main() {
  ivec2 point = ivec2(gl_GlobalInvocationID.xy);
  if (any(greaterThanEqual(point, size))) return;
  vec3 color = vec3(0.0);
  for (int tap = 0; tap < 9; tap++) color += weights[tap] * pixelAt(point + ivec2(tap % 3, tap / 3) - 1).rgb;
  filtered[point.y * size.x + point.x] = packUnorm4x8(vec4(color, pixelAt(point).a));
}
