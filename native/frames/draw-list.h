// One frame's drawing, and the seam to the two renderers that carry it out.
#pragma once

#include <map>

#include "frames/picture.h"
#include "frames/projection.h"

namespace mullion {

// How one axis of the window runs through the buffer's memory.
struct Axis {
  // The buffer coordinate at the near edge of the layer's area, and its change for each window pixel.
  double start, step;
  // No pixel outside these two is sampled.
  int first, last;
};

// Neighbouring layers in the same scope are blended together, and then cut and faded as one.
struct Scope {
  int id;
  // From 0 to 255.
  int opacity;
  std::optional<Mask> mask;
};

struct DrawLayer {
  // The view whose limits it counts against.
  int group;
  // Outermost first. Most layers have none.
  std::vector<Scope> scopes;
  Box area;
  // A layer with this is sampled through it, and not along the two axes.
  std::optional<Warp> warp;
  // The window's x runs along the buffer's y.
  bool turned;
  Axis across, down;
  // The parts of the area that hide what is below it in its innermost scope.
  Boxes opaque;
  // Takes the place of a solid buffer's colour, as ARGB.
  std::optional<uint32_t> tint;
  // The rest follows from the picture's current buffer.
  std::shared_ptr<Picture> picture;
  // If it has one, its warp samples this in place of the picture.
  std::shared_ptr<Reduction> reduction;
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
  // If a reset of the GPU has lost all that it held, it starts afresh and calls each of `on_reset`.
  virtual void Recover() {}

  // By whoever must then paint everything again.
  std::map<const void*, std::function<void()>> on_reset;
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
