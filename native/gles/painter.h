#pragma once

#include <GLES3/gl3.h>

#include <map>
#include <vector>

#include "frames/draw-list.h"
#include "gles/program.h"
#include "pixels/pixel-memory.h"
#include "pixels/visibility.h"

namespace mullion {

// Draws draw lists in the current context, in which a layer's source is a texture. Its GL objects end
// with that context. Failures throw std::runtime_error.
class GlesPainter {
 public:
  GlesPainter();

  // Draws the damage in the context's window surface, which is `height` pixels high.
  void DrawToWindow(DrawList& list, int height);
  // Draws the damage and reads it back, as ARGB.
  void DrawToMemory(DrawList& list, PixelRows target);
  // A driver keeps the last texture that it sampled, even a deleted one, until it samples another.
  void ReleaseLastTexture();
  // Frees the textures of reductions that have ended.
  void Sweep();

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

    Target Fit(int least_width, int least_height, bool blue_first);
  };

  // Each is linked on first use.
  const Program& LayerProgram(bool warped, bool masked);
  void Bind(const Target& target);
  const Program& Use(const Program& program);
  // Brings the list's reductions up to date, and names each as its layer's source.
  void Reduce(DrawList& list);
  // `depth` counts the groups that are being drawn apart.
  void Paint(const DrawList& list, const Target& target, const Visibility& visible, size_t depth);
  void BlendGroup(const DrawList& list, const Target& target, const DrawStep& step, size_t depth);
  // With no step to blend by, it replaces what is there.
  void Draw(const DrawLayer& layer, const Region& region, const DrawStep* blending, bool opaque = false);
  void DrawBoxes(const Region& region);

  std::optional<Program> layer_programs_[2][2], reduction_program_;
  Target target_ = {};
  // The program that has been told of the target.
  const Program* program_ = nullptr;
  Canvas offscreen_;
  std::map<size_t, Canvas> groups_;
  std::map<std::weak_ptr<Reduction>, Canvas, std::owner_less<>> reductions_;
  std::vector<float> boxes_;
};

// A new texture, bound to GL_TEXTURE_2D, that is sampled bilinearly.
GLuint CreateTexture();

}  // namespace mullion
