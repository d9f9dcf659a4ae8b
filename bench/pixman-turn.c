// Times pixman's bilinear transform of a 1920x1080 picture onto an opaque frame of the same size.
//
//   pixman-turn DEGREES FRAMES
//
// Prints the median milliseconds of CPU time for a frame.
#include <math.h>
#include <pixman.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { kWidth = 1920, kHeight = 1080 };

static double cpu_ms(void) {
  struct timespec now;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return now.tv_sec * 1e3 + now.tv_nsec / 1e6;
}

static int ascending(const void* a, const void* b) {
  return (*(const double*)a > *(const double*)b) - (*(const double*)a < *(const double*)b);
}

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  const double angle = atof(argv[1]) * M_PI / 180;
  const int frames = atoi(argv[2]);
  pixman_image_t* source = pixman_image_create_bits(PIXMAN_x8r8g8b8, kWidth, kHeight, NULL, 0);
  pixman_image_t* target = pixman_image_create_bits(PIXMAN_a8r8g8b8, kWidth, kHeight, NULL, 0);
  for (uint32_t i = 0; i < kWidth * kHeight; i++) pixman_image_get_data(source)[i] = i * 2654435761u;

  struct pixman_f_transform back;
  pixman_f_transform_init_translate(&back, -kWidth / 2, -kHeight / 2);
  pixman_f_transform_rotate(&back, NULL, cos(angle), -sin(angle));
  pixman_f_transform_translate(&back, NULL, kWidth / 2, kHeight / 2);
  pixman_transform_t fixed;
  pixman_transform_from_pixman_f_transform(&fixed, &back);
  pixman_image_set_transform(source, &fixed);
  pixman_image_set_filter(source, PIXMAN_FILTER_BILINEAR, NULL, 0);

  // SRC is pixman's cheapest way: it leaves the corners clear, and blends with nothing.
  double* times = calloc(frames, sizeof *times);
  for (int frame = 0; frame < frames; frame++) {
    const double start = cpu_ms();
    pixman_image_composite32(PIXMAN_OP_SRC, source, NULL, target, 0, 0, 0, 0, 0, 0, kWidth, kHeight);
    times[frame] = cpu_ms() - start;
  }
  qsort(times, frames, sizeof *times, ascending);
  printf("%f\n", times[frames / 2]);
  return 0;
}
