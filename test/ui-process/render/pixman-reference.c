// Lays one image over another with pixman, as a yardstick for our own loops.
//
//   pixman-reference FORMAT SOURCE_WIDTH SOURCE_HEIGHT WIDTH HEIGHT OPACITY
//
// Standard input holds the source, then the argb8888 image below it. The result goes to standard output.
#include <pixman.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static pixman_image_t* read_image(pixman_format_code_t format, int width, int height) {
  pixman_image_t* image = pixman_image_create_bits(format, width, height, NULL, 0);
  if (fread(pixman_image_get_data(image), 4 * width, height, stdin) != (size_t)height) exit(1);
  return image;
}

int main(int argc, char** argv) {
  if (argc != 7) return 2;
  const int red_first = strstr(argv[1], "bgr") != NULL;
  const pixman_format_code_t format = argv[1][0] == 'a' ? (red_first ? PIXMAN_a8b8g8r8 : PIXMAN_a8r8g8b8)
                                                        : (red_first ? PIXMAN_x8b8g8r8 : PIXMAN_x8r8g8b8);
  const int source_width = atoi(argv[2]), source_height = atoi(argv[3]);
  const int width = atoi(argv[4]), height = atoi(argv[5]);
  pixman_image_t* source = read_image(format, source_width, source_height);
  pixman_image_t* target = read_image(PIXMAN_a8r8g8b8, width, height);
  const pixman_color_t opacity = {.alpha = atoi(argv[6]) * 257};

  pixman_transform_t scale;
  pixman_transform_init_scale(&scale, pixman_double_to_fixed((double)source_width / width),
                              pixman_double_to_fixed((double)source_height / height));
  pixman_image_set_transform(source, &scale);
  pixman_image_set_filter(source, PIXMAN_FILTER_BILINEAR, NULL, 0);
  pixman_image_set_repeat(source, PIXMAN_REPEAT_PAD);
  pixman_image_composite32(PIXMAN_OP_OVER, source, pixman_image_create_solid_fill(&opacity), target, 0, 0, 0,
                           0, 0, 0, width, height);
  return fwrite(pixman_image_get_data(target), 4 * width, height, stdout) != (size_t)height;
}
