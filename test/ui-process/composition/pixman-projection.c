// Samples an image through a projection with pixman, as a yardstick for turned views.
//
//   pixman-projection WIDTH HEIGHT M11 M12 M13 M21 M22 M23 M31 M32 M33
//
// The matrix takes the result's pixels to the source's. Standard input holds the argb8888 source, and a
// result of the same size goes to standard output.
#include <pixman.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char** argv) {
  if (argc != 12) return 2;
  const int width = atoi(argv[1]), height = atoi(argv[2]);
  pixman_image_t* source = pixman_image_create_bits(PIXMAN_a8r8g8b8, width, height, NULL, 0);
  pixman_image_t* target = pixman_image_create_bits(PIXMAN_a8r8g8b8, width, height, NULL, 0);
  if (fread(pixman_image_get_data(source), 4 * width, height, stdin) != (size_t)height) return 1;
  pixman_transform_t transform;
  for (int i = 0; i < 9; i++) transform.matrix[i / 3][i % 3] = pixman_double_to_fixed(atof(argv[3 + i]));
  pixman_image_set_transform(source, &transform);
  pixman_image_set_filter(source, PIXMAN_FILTER_BILINEAR, NULL, 0);
  pixman_image_composite32(PIXMAN_OP_SRC, source, NULL, target, 0, 0, 0, 0, 0, 0, width, height);
  return fwrite(pixman_image_get_data(target), 4 * width, height, stdout) != (size_t)height;
}
