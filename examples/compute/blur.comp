#version 310 es
// A Gaussian blur of a photo:
//   mullion compute blur.comp -i photo.jpg -u radius=8 -o blurred.png
#include "srgb.glsl"
layout(local_size_x = 8, local_size_y = 8) in;

layout(rgba8, binding = 0) readonly uniform image2D photo;
layout(rgba8, binding = 1) writeonly uniform image2D blurred;
// In pixels. It is three standard deviations.
uniform int radius;

void main() {
  ivec2 point = ivec2(gl_GlobalInvocationID.xy), size = imageSize(photo);
  if (any(greaterThanEqual(point, size))) return;
  vec4 light = vec4(0.0);
  float total = 0.0;
  for (int y = -radius; y <= radius; y++) {
    for (int x = -radius; x <= radius; x++) {
      float weight = exp(-4.5 * float(x * x + y * y) / float(max(radius * radius, 1)));
      vec4 pixel = imageLoad(photo, clamp(point + ivec2(x, y), ivec2(0), size - 1));
      // The colour of a transparent pixel must not spread.
      light += weight * pixel.a * vec4(toLinear(pixel.rgb), 1.0);
      total += weight;
    }
  }
  imageStore(blurred, point, vec4(toSrgb(light.rgb / max(light.a, 1e-9)), light.a / total));
}
