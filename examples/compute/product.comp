#version 310 es
// C = A B, with one invocation for each element of C. The matrices are stored row by row.
layout(local_size_x = 8, local_size_y = 8) in;

layout(std430, binding = 0) readonly buffer A { float a[]; };
layout(std430, binding = 1) readonly buffer B { float b[]; };
layout(std430, binding = 2) writeonly buffer C { float c[]; };
// The rows of A, its columns (which are the rows of B), and the columns of B.
uniform uvec3 size;

void main() {
  uint column = gl_GlobalInvocationID.x;
  uint row = gl_GlobalInvocationID.y;
  if (row >= size.x || column >= size.z) return;
  float sum = 0.0;
  for (uint k = 0u; k < size.y; k++) sum += a[row * size.y + k] * b[k * size.z + column];
  c[row * size.z + column] = sum;
}
