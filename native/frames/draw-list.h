// One frame's drawing, and the seam to the two renderers that carry it out.
#pragma once

#include "frames/picture.h"

namespace mullion {

// How one axis of the window runs through the buffer's memory.
struct Axis {
  // The buffer coordinate at the near edge of the layer's area, and its change for each window pixel.
  double start, step;
  // No pixel outside these two is sampled.
  int first, last;
};

struct DrawLayer {
  // Neighbours with the same group are blended together before `opacity` (0 to 255) applies.
  int group, opacity;
  Box area;
  // The window's x runs along the buffer's y.
  bool turned;
  Axis across, down;
  // The parts of the area that hide what is below.
  Boxes opaque;
  // The rest follows from the picture's current buffer.
  std::shared_ptr<Picture> picture;
  bool solid, red_first, has_alpha;
  // A solid layer's colour as ARGB. Otherwise a renderer may name the pixels here, in its own terms.
  uint32_t source;
};

struct DrawList {
  int width, height;
  uint32_t background;
  Boxes damage;
  // Bottom first.
  std::vector<DrawLayer> layers;
};

// A renderer. Failures throw std::runtime_error.
class Painter {
 public:
  static constexpr napi_type_tag kTag = {0x6d756c6c696f6e21, 4};

  virtual ~Painter() = default;
  // Draws the list's damage as ARGB.
  virtual void Paint(DrawList list, PixelRows target) = 0;
  // Frees what it keeps for pictures that no host shows.
  virtual void Sweep() {}
};

// A renderer that draws straight on one host window.
class WindowPainter {
 public:
  static constexpr napi_type_tag kTag = {0x6d756c6c696f6e21, 5};

  virtual ~WindowPainter() = default;
  // Returns the age of the buffer that is about to be drawn.
  virtual int BeginFrame(int width, int height) = 0;
  // Draws and swaps. `changed` is what differs from the frame before.
  virtual void FinishFrame(DrawList list, const Boxes& changed) = 0;
};

}  // namespace mullion
