#include "gles/painter.h"

#include <stdexcept>
#include <string>

namespace mullion {
namespace {

DrawLayer SolidLayer(uint32_t color) {
  DrawLayer layer{};
  layer.solid = true;
  layer.source = color;
  return layer;
}

void SetProjection(GLint uniform, const Projection& projection) {
  const auto& [u, v, w] = projection;
  const double columns[] = {u.x, v.x, w.x, u.y, v.y, w.y, u.constant, v.constant, w.constant};
  float numbers[9];
  std::copy_n(columns, 9, numbers);
  glUniformMatrix3fv(uniform, 1, GL_FALSE, numbers);
}

void SetCrop(const Program& program, const Box& crop) {
  glUniform2f(program.first, crop.x1, crop.y1);
  glUniform2f(program.last, crop.x2 - 1, crop.y2 - 1);
}

void SetMask(const Program& program, const Mask& mask) {
  SetProjection(program.plane, mask.projection);
  glUniform2f(program.half_size, mask.half_width, mask.half_height);
  glUniform1f(program.radius, mask.CornerRadius());
  glUniform1f(program.edge, 0.5 + mask.outset);
  glUniform1f(program.blur_reach, kBlurReach * mask.sigma);
  glUniform1i(program.inverted, mask.inverted);
}

}  // namespace

GLuint CreateTexture() {
  GLuint texture;
  glGenTextures(1, &texture);
  glBindTexture(GL_TEXTURE_2D, texture);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
  return texture;
}

GlesPainter::GlesPainter() {
  LayerProgram(false, false);
  GLuint buffer;
  glGenBuffers(1, &buffer);
  glBindBuffer(GL_ARRAY_BUFFER, buffer);
  glVertexAttribPointer(0, 4, GL_FLOAT, GL_FALSE, 0, nullptr);
  glVertexAttribDivisor(0, 1);
  glEnableVertexAttribArray(0);
  glBlendFunc(GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
  glDisable(GL_DITHER);
}

GlesPainter::Target GlesPainter::Canvas::Fit(int least_width, int least_height, bool blue_first) {
  if (!texture) {
    texture = CreateTexture();
    glGenFramebuffers(1, &framebuffer);
  }
  if (least_width > width || least_height > height) {
    width = std::max(width, least_width);
    height = std::max(height, least_height);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, width, height, 0, GL_RGBA, GL_UNSIGNED_BYTE, nullptr);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
    if (glGetError() != GL_NO_ERROR || glCheckFramebufferStatus(GL_FRAMEBUFFER) != GL_FRAMEBUFFER_COMPLETE) {
      width = height = 0;
      throw std::runtime_error("the driver cannot draw " + std::to_string(least_width) + "x" +
                               std::to_string(least_height) + " pixels");
    }
  }
  return {framebuffer, width, height, false, blue_first};
}

void GlesPainter::DrawToWindow(DrawList& list, int height) {
  Reduce(list);
  Paint(list, {0, list.width, height, true, false}, Visibility(list), 0);
}

void GlesPainter::DrawToMemory(DrawList& list, PixelRows target) {
  Reduce(list);
  Paint(list, offscreen_.Fit(list.width, list.height, true), Visibility(list), 0);
  const auto read = [&](const Box& box) {
    glReadPixels(box.x1, box.y1, box.width(), box.height(), GL_RGBA, GL_UNSIGNED_BYTE,
                 target.data + box.y1 * target.stride + box.x1);
  };
  glPixelStorei(GL_PACK_ROW_LENGTH, target.stride);
  DamageRegion(list).ForEach(read);
}

void GlesPainter::ReleaseLastTexture() {
  Bind(offscreen_.Fit(1, 1, true));
  Draw(DrawLayer{}, Region(Box{0, 0, 1, 1}), nullptr);
  glFlush();
}

void GlesPainter::Sweep() {
  for (auto entry = reductions_.begin(); entry != reductions_.end();) {
    if (!entry->first.expired()) {
      ++entry;
      continue;
    }
    glDeleteFramebuffers(1, &entry->second.framebuffer);
    glDeleteTextures(1, &entry->second.texture);
    entry = reductions_.erase(entry);
  }
}

const Program& GlesPainter::LayerProgram(bool warped, bool masked) {
  std::optional<Program>& program = layer_programs_[warped][masked];
  if (program) return *program;
  return program.emplace(
      "#define WARPED " + std::to_string(warped) + "\n#define MASKED " + std::to_string(masked),
      kLayerShader);
}

void GlesPainter::Bind(const Target& target) {
  // A texture must not be bound for sampling while it is drawn in.
  glBindTexture(GL_TEXTURE_2D, 0);
  glBindFramebuffer(GL_FRAMEBUFFER, target.framebuffer);
  glViewport(0, 0, target.width, target.height);
  target_ = target;
  program_ = nullptr;
}

const Program& GlesPainter::Use(const Program& program) {
  if (std::exchange(program_, &program) == &program) return program;
  glUseProgram(program.id);
  glUniform2f(program.target_size, target_.width, target_.height);
  glUniform1i(program.upside_down, target_.upside_down);
  glUniform1i(program.blue_first, target_.blue_first);
  return program;
}

void GlesPainter::Reduce(DrawList& list) {
  for (DrawLayer& layer : list.layers) {
    if (!layer.reduction) continue;
    if (!reduction_program_) reduction_program_.emplace("", kReductionShader);
    Canvas& canvas = reductions_[layer.reduction];
    if (!canvas.texture) layer.reduction->damage = {layer.picture->buffer()->box};
    Bind(canvas.Fit(layer.warp->crop.x2, layer.warp->crop.y2, false));
    const Program& program = Use(*reduction_program_);
    const Warp& warp = layer.reduction->warp;
    SetCrop(program, warp.crop);
    glUniform2f(program.cell, warp.cell_width, warp.cell_height);
    glBindTexture(GL_TEXTURE_2D, std::exchange(layer.source, canvas.texture));
    glDisable(GL_BLEND);
    DrawBoxes(Region(layer.reduction->TakeStaleCells()));
  }
}

void GlesPainter::Paint(const DrawList& list, const Target& target, const Visibility& visible, size_t depth) {
  Bind(target);
  Draw(SolidLayer(depth > 0 ? 0 : list.background), visible.background, nullptr);
  for (const DrawStep& step : visible.steps) {
    if (step.is_group()) {
      BlendGroup(list, target, step, depth);
      continue;
    }
    Draw(*step.layers.first, step.copied, nullptr, true);
    Draw(*step.layers.first, step.blended, &step, !step.layers.first->has_alpha);
  }
}

void GlesPainter::BlendGroup(const DrawList& list, const Target& target, const DrawStep& step, size_t depth) {
  Canvas& apart = groups_[depth];
  Paint(list, apart.Fit(list.width, list.height, false),
        Visibility(step.layers, step.blended & Region(step.blended.extents())), depth + 1);
  Bind(target);
  DrawLayer canvas{};
  canvas.red_first = true;
  canvas.source = apart.texture;
  canvas.across = {0, 1, 0, list.width - 1};
  canvas.down = {0, 1, 0, list.height - 1};
  Draw(canvas, step.blended, &step);
}

void GlesPainter::Draw(const DrawLayer& layer, const Region& region, const DrawStep* blending, bool opaque) {
  if (region.empty()) return;
  const Mask* mask = blending ? blending->mask : nullptr;
  const Program& program = Use(LayerProgram(layer.warp && !layer.solid, mask));
  (blending ? glEnable : glDisable)(GL_BLEND);
  glUniform1i(program.solid, layer.solid);
  glUniform1i(program.swapped, !layer.solid && !layer.red_first);
  glUniform1i(program.opaque, opaque);
  glUniform1f(program.opacity, blending ? blending->opacity / 255.f : 1);
  if (mask) SetMask(program, *mask);
  if (layer.solid) {
    const auto channel = [&](int shift) { return (layer.source >> shift & 255) / 255.f; };
    glUniform4f(program.color, channel(16), channel(8), channel(0), channel(24));
    return DrawBoxes(region);
  }
  glBindTexture(GL_TEXTURE_2D, layer.source);
  if (layer.warp) {
    SetProjection(program.warp, layer.warp->projection);
    SetCrop(program, layer.warp->crop);
  } else {
    glUniform1i(program.turned, layer.turned);
    glUniform2f(program.origin, layer.area.x1, layer.area.y1);
    glUniform2f(program.start, layer.across.start, layer.down.start);
    glUniform2f(program.step, layer.across.step, layer.down.step);
    SetCrop(program, {layer.across.first, layer.down.first, layer.across.last + 1, layer.down.last + 1});
  }
  DrawBoxes(region);
}

void GlesPainter::DrawBoxes(const Region& region) {
  if (region.empty()) return;
  boxes_.clear();
  region.ForEach([&](const Box& box) {
    for (const int edge : {box.x1, box.y1, box.x2, box.y2}) boxes_.push_back(edge);
  });
  glBufferData(GL_ARRAY_BUFFER, boxes_.size() * sizeof(float), boxes_.data(), GL_STREAM_DRAW);
  glDrawArraysInstanced(GL_TRIANGLE_STRIP, 0, 4, region.size());
}

}  // namespace mullion
