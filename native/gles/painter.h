#pragma once

#include <GLES3/gl3.h>

#include <vector>

#include "frames/draw-list.h"
#include "pixels/pixel-memory.h"
#include "pixels/visibility.h"

namespace mullion {

// Draws draw lists in the current context, in which a layer's source is a texture. Its GL objects end
// with that context. Failures throw std::runtime_error.
class GlesPainter {
 public:
  GlesPainter();

  // Draws the damage in the context's window surface, which is `height` pixels high.
  void DrawToWindow(const DrawList& list, int height);
  // Draws the damage and reads it back, as ARGB.
  void DrawToMemory(const DrawList& list, PixelRows target);
  // A driver keeps the last texture that it sampled, even a deleted one, until it samples another.
  void ReleaseLastTexture();

 private:
  struct Target {
    GLuint framebuffer;
    int width, height;
    // A window has its bottom row first.
    bool upside_down;
    bool blue_first;
  };

  // A texture to draw in, which grows as needed.
  struct Canvas {
    GLuint texture = 0, framebuffer = 0;
    int width = 0, height = 0;

    Target Fit(const DrawList& list, bool blue_first);
  };

  void Bind(const Target& target);
  void Paint(const DrawList& list, const Target& target, const Visibility& visible, bool inside_group);
  void BlendGroup(const DrawList& list, const Target& target, const DrawStep& step);
  void Draw(const DrawLayer& layer, const Region& region, bool blend, bool opaque, int opacity);

  GLuint program_;
  struct {
    GLint target_size, upside_down, blue_first, solid, color, turned, origin, start, step, first, last,
        swapped, opaque, opacity;
  } uniforms_;
  Canvas offscreen_, group_;
  std::vector<float> boxes_;
};

// A new texture, bound to GL_TEXTURE_2D, that is sampled bilinearly.
GLuint CreateTexture();

}  // namespace mullion
