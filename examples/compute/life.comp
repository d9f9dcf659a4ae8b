#version 310 es
// Conway's Life, on a board whose edges join. A cell is 1 or 0 in a table, and white or black in a picture.
//   mullion compute life.comp -i glider.csv --iterations 8 --swap now,next -o csv:-
layout(local_size_x = 8, local_size_y = 8) in;

layout(r32f, binding = 0) readonly uniform image2D now;
layout(r32f, binding = 1) writeonly uniform image2D next;

int lifeAt(ivec2 cell) {
  ivec2 size = imageSize(now);
  return int(imageLoad(now, (cell + size) % size).x > 0.5);
}

void main() {
  ivec2 cell = ivec2(gl_GlobalInvocationID.xy);
  if (any(greaterThanEqual(cell, imageSize(now)))) return;
  int inSquare = 0;
  for (int index = 0; index < 9; index++) inSquare += lifeAt(cell + ivec2(index % 3, index / 3) - 1);
  imageStore(next, cell, vec4(inSquare == 3 || (inSquare == 4 && lifeAt(cell) == 1)));
}
