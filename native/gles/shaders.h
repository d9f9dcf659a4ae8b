// The renderer's shaders. native/pixels/warp-loops.h explains the sums for warps and masks.
#pragma once

namespace mullion {

inline constexpr char kVertexShader[] = R"(
uniform vec2 target_size;
uniform bool upside_down;
layout(location = 0) in vec4 box;
void main() {
  vec2 corner = vec2((gl_VertexID & 1) == 0 ? box.x : box.z, gl_VertexID < 2 ? box.y : box.w);
  if (upside_down) corner.y = target_size.y - corner.y;
  gl_Position = vec4(corner / target_size * 2.0 - 1.0, 0.0, 1.0);
})";

// The position comes from gl_FragCoord, so that a pixel's value never depends on the box that it is drawn in.
// WARPED and MASKED are compiled in only for the layers that need them.
inline constexpr char kLayerShader[] = R"(
uniform highp sampler2D image;
uniform vec2 target_size, origin, start, step_size, first, last;
uniform bool upside_down, blue_first, solid, turned, swapped, opaque, inverted;
uniform vec4 color;
uniform float opacity, radius, edge, blur_reach;
uniform mat3 warp, plane;
uniform vec2 half_size;
out vec4 result;

vec3 blurred(vec3 point) {
  vec3 s = clamp(point / blur_reach, -1.0, 1.0), square = s * s;
  return s * (1.09375 + square * (-1.09375 + square * (0.65625 - square * 0.15625)));
}

float soft_coverage(vec2 at) {
  vec2 beyond = abs(at) - (half_size - radius);
  float outside = length(max(beyond, 0.0)) + min(max(beyond.x, beyond.y), 0.0) - radius;
  vec3 near = blurred(vec3(half_size - at, outside));
  vec2 between = near.xy + blurred(vec3(half_size + at, 0.0)).xy;
  return min(between.x * between.y, 0.5 - near.z);
}

float sharp_coverage(vec2 at, float w) {
  vec2 along_x = (plane[0].xy - at * plane[0].z) / w, along_y = (plane[1].xy - at * plane[1].z) / w;
  vec2 scale = inversesqrt(along_x * along_x + along_y * along_y);
  vec2 between = max(clamp((half_size - at) * scale + edge, 0.0, 1.0) +
                     clamp((half_size + at) * scale + edge, 0.0, 1.0) - 1.0, 0.0);
  float square = between.x * between.y;
  vec2 corner = at - clamp(at, radius - half_size, half_size - radius);
  if (radius == 0.0 || corner.x * corner.y == 0.0) return square;
  float slope = length(vec2(dot(corner, along_x), dot(corner, along_y)));
  return min(clamp((radius - length(corner)) * length(corner) / slope + edge, 0.0, 1.0), square);
}

void main() {
  vec2 pixel = vec2(gl_FragCoord.x, upside_down ? target_size.y - gl_FragCoord.y : gl_FragCoord.y);
  vec4 value = color;
  if (!solid) {
#if WARPED
    vec3 point = warp * vec3(pixel, 1.0);
    vec2 at = clamp(point.xy / point.z, first + 0.5, last + 0.5);
#else
    vec2 at = clamp(start + (pixel - origin) * step_size, first + 0.5, last + 0.5);
    if (turned) at = at.yx;
#endif
    value = textureLod(image, at / vec2(textureSize(image, 0)), 0.0);
    // A layer looks the same whether or not it goes through its group's 8-bit canvas.
    value = round(value * 255.0) / 255.0;
  }
  if (opaque) value.a = 1.0;
#if MASKED
  vec3 place = plane * vec3(pixel, 1.0);
  vec2 flat_place = place.xy / place.z;
  float inside = blur_reach > 0.0 ? soft_coverage(flat_place) : sharp_coverage(flat_place, place.z);
  if (!(place.z > 0.0 && inside > 0.0)) inside = 0.0;
  value *= min(inverted ? 2.0 - 2.0 * inside : inside, 1.0);
#endif
  result = (swapped != blue_first ? value.bgra : value) * opacity;
})";

// Averages one cell of a reduction. Each sample lies between two or four pixels.
inline constexpr char kReductionShader[] = R"(
uniform highp sampler2D image;
uniform vec2 first, last, cell;
out vec4 result;
void main() {
  vec2 corner = min(first + floor(gl_FragCoord.xy) * cell, last + 1.0 - cell);
  vec2 pitch = min(cell, 2.0), count = cell / pitch, size = vec2(textureSize(image, 0));
  vec4 sum = vec4(0.0);
  for (float y = 0.5; y < count.y; y++) {
    for (float x = 0.5; x < count.x; x++) sum += textureLod(image, (corner + vec2(x, y) * pitch) / size, 0.0);
  }
  result = sum / (count.x * count.y);
})";

}  // namespace mullion
