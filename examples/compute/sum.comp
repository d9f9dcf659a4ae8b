#version 310 es
// Each workgroup adds up 512 values, and writes one partial sum.
layout(local_size_x = 256) in;

layout(std430, binding = 0) readonly buffer Values { float values[]; };
layout(std430, binding = 1) writeonly buffer Sums { float sums[]; };
uniform uint count;

shared float partial[256];

float valueAt(uint index) {
  return index < count ? values[index] : 0.0;
}

void main() {
  uint lane = gl_LocalInvocationIndex;
  uint first = gl_WorkGroupID.x * 512u + lane;
  partial[lane] = valueAt(first) + valueAt(first + 256u);
  for (uint width = 128u; width > 0u; width /= 2u) {
    barrier();
    if (lane < width) partial[lane] += partial[lane + width];
  }
  if (lane == 0u) sums[gl_WorkGroupID.x] = partial[0];
}
