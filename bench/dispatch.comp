#version 310 es
layout(local_size_x = 256) in;
layout(std430, binding = 0) buffer Data { float data[]; };
uniform float increment;

void main() {
  data[gl_GlobalInvocationID.y * gl_NumWorkGroups.x * 256u + gl_GlobalInvocationID.x] += increment;
}
