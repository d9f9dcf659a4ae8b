#include "gles/painter.h"

#include <stdexcept>
#include <string>

namespace mullion {
namespace {

constexpr char kVertexShader[] = R"(#version 300 es
uniform vec2 target_size;
uniform bool upside_down;
layout(location = 0) in vec4 box;
void main() {
  vec2 corner = vec2((gl_VertexID & 1) == 0 ? box.x : box.z, gl_VertexID < 2 ? box.y : box.w);
  if (upside_down) corner.y = target_size.y - corner.y;
  gl_Position = vec4(corner / target_size * 2.0 - 1.0, 0.0, 1.0);
})";

// The position comes from gl_FragCoord, so that a pixel's value never depends on the box that it is drawn in.
constexpr char kFragmentShader[] = R"(#version 300 es
precision highp float;
precision highp int;
uniform highp sampler2D image;
uniform vec2 target_size, origin, start, step_size, first, last;
uniform bool upside_down, blue_first, solid, turned, swapped, opaque;
uniform vec4 color;
uniform float opacity;
out vec4 result;
void main() {
  vec4 value = color;
  if (!solid) {
    vec2 pixel = vec2(gl_FragCoord.x, upside_down ? target_size.y - gl_FragCoord.y : gl_FragCoord.y);
    vec2 at = clamp(start + (pixel - origin) * step_size, first + 0.5, last + 0.5);
    value = textureLod(image, (turned ? at.yx : at) / vec2(textureSize(image, 0)), 0.0);
    // A layer looks the same whether or not it goes through its group's 8-bit canvas.
    value = round(value * 255.0) / 255.0;
  }
  if (opaque) value.a = 1.0;
  result = (swapped != blue_first ? value.bgra : value) * opacity;
})";

GLuint LinkProgram() {
  const GLuint program = glCreateProgram();
  const auto attach = [&](GLenum stage, const char* source) {
    const GLuint shader = glCreateShader(stage);
    glShaderSource(shader, 1, &source, nullptr);
    glCompileShader(shader);
    glAttachShader(program, shader);
    glDeleteShader(shader);
  };
  attach(GL_VERTEX_SHADER, kVertexShader);
  attach(GL_FRAGMENT_SHADER, kFragmentShader);
  glLinkProgram(program);
  GLint linked = GL_FALSE;
  glGetProgramiv(program, GL_LINK_STATUS, &linked);
  if (linked) return program;
  char log[1024] = "";
  glGetProgramInfoLog(program, sizeof log, nullptr, log);
  throw std::runtime_error(std::string("the renderer's shaders do not link: ") + log);
}

DrawLayer SolidLayer(uint32_t color) {
  DrawLayer layer{};
  layer.solid = true;
  layer.source = color;
  return layer;
}

Visibility FindAllVisible(const DrawList& list) {
  return FindVisible(list.layers.data(), list.layers.data() + list.layers.size(), DamageRegion(list), false);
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

GlesPainter::GlesPainter() : program_(LinkProgram()) {
  const auto find = [&](const char* name) { return glGetUniformLocation(program_, name); };
  uniforms_ = {find("target_size"), find("upside_down"), find("blue_first"), find("solid"),     find("color"),
               find("turned"),      find("origin"),      find("start"),      find("step_size"), find("first"),
               find("last"),        find("swapped"),     find("opaque"),     find("opacity")};
  glUseProgram(program_);
  GLuint buffer;
  glGenBuffers(1, &buffer);
  glBindBuffer(GL_ARRAY_BUFFER, buffer);
  glVertexAttribPointer(0, 4, GL_FLOAT, GL_FALSE, 0, nullptr);
  glVertexAttribDivisor(0, 1);
  glEnableVertexAttribArray(0);
  glBlendFunc(GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
  glDisable(GL_DITHER);
}

GlesPainter::Target GlesPainter::Canvas::Fit(const DrawList& list, bool blue_first) {
  if (!texture) {
    texture = CreateTexture();
    glGenFramebuffers(1, &framebuffer);
  }
  if (list.width > width || list.height > height) {
    width = std::max(width, list.width);
    height = std::max(height, list.height);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, width, height, 0, GL_RGBA, GL_UNSIGNED_BYTE, nullptr);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
    if (glGetError() != GL_NO_ERROR || glCheckFramebufferStatus(GL_FRAMEBUFFER) != GL_FRAMEBUFFER_COMPLETE) {
      width = height = 0;
      throw std::runtime_error("the driver cannot draw " + std::to_string(list.width) + "x" +
                               std::to_string(list.height) + " pixels");
    }
  }
  return {framebuffer, width, height, false, blue_first};
}

void GlesPainter::DrawToWindow(const DrawList& list, int height) {
  Paint(list, {0, list.width, height, true, false}, FindAllVisible(list), false);
}

void GlesPainter::DrawToMemory(const DrawList& list, PixelRows target) {
  Paint(list, offscreen_.Fit(list, true), FindAllVisible(list), false);
  const auto read = [&](const Box& box) {
    glReadPixels(box.x1, box.y1, box.width(), box.height(), GL_RGBA, GL_UNSIGNED_BYTE,
                 target.data + box.y1 * target.stride + box.x1);
  };
  glPixelStorei(GL_PACK_ROW_LENGTH, target.stride);
  DamageRegion(list).ForEach(read);
}

void GlesPainter::ReleaseLastTexture() {
  Bind(offscreen_.Fit({1, 1, 0, {}, {}}, true));
  Draw(DrawLayer{}, Region(Box{0, 0, 1, 1}), false, false, 255);
  glFlush();
}

void GlesPainter::Bind(const Target& target) {
  // A texture must not be bound for sampling while it is drawn in.
  glBindTexture(GL_TEXTURE_2D, 0);
  glBindFramebuffer(GL_FRAMEBUFFER, target.framebuffer);
  glViewport(0, 0, target.width, target.height);
  glUniform2f(uniforms_.target_size, target.width, target.height);
  glUniform1i(uniforms_.upside_down, target.upside_down);
  glUniform1i(uniforms_.blue_first, target.blue_first);
}

void GlesPainter::Paint(const DrawList& list, const Target& target, const Visibility& visible,
                        bool inside_group) {
  Bind(target);
  Draw(SolidLayer(inside_group ? 0 : list.background), visible.background, false, false, 255);
  for (const DrawStep& step : visible.steps) {
    if (step.is_group()) {
      BlendGroup(list, target, step);
      continue;
    }
    const DrawLayer& layer = *step.first;
    Draw(layer, step.copied, false, true, 255);
    Draw(layer, step.blended, true, !layer.has_alpha, inside_group ? 255 : layer.opacity);
  }
}

void GlesPainter::BlendGroup(const DrawList& list, const Target& target, const DrawStep& step) {
  Paint(list, group_.Fit(list, false),
        FindVisible(step.first, step.end, Region(step.blended.extents()), true), true);
  Bind(target);
  DrawLayer canvas{};
  canvas.red_first = true;
  canvas.source = group_.texture;
  canvas.across = {0, 1, 0, list.width - 1};
  canvas.down = {0, 1, 0, list.height - 1};
  Draw(canvas, step.blended, true, false, step.first->opacity);
}

void GlesPainter::Draw(const DrawLayer& layer, const Region& region, bool blend, bool opaque, int opacity) {
  if (region.empty()) return;
  (blend ? glEnable : glDisable)(GL_BLEND);
  glUniform1i(uniforms_.solid, layer.solid);
  glUniform1i(uniforms_.swapped, !layer.solid && !layer.red_first);
  glUniform1i(uniforms_.opaque, opaque);
  glUniform1f(uniforms_.opacity, opacity / 255.f);
  if (layer.solid) {
    const auto channel = [&](int shift) { return (layer.source >> shift & 255) / 255.f; };
    glUniform4f(uniforms_.color, channel(16), channel(8), channel(0), channel(24));
  } else {
    glBindTexture(GL_TEXTURE_2D, layer.source);
    glUniform1i(uniforms_.turned, layer.turned);
    glUniform2f(uniforms_.origin, layer.area.x1, layer.area.y1);
    glUniform2f(uniforms_.start, layer.across.start, layer.down.start);
    glUniform2f(uniforms_.step, layer.across.step, layer.down.step);
    glUniform2f(uniforms_.first, layer.across.first, layer.down.first);
    glUniform2f(uniforms_.last, layer.across.last, layer.down.last);
  }
  boxes_.clear();
  region.ForEach([&](const Box& box) {
    for (const int edge : {box.x1, box.y1, box.x2, box.y2}) boxes_.push_back(edge);
  });
  glBufferData(GL_ARRAY_BUFFER, boxes_.size() * sizeof(float), boxes_.data(), GL_STREAM_DRAW);
  glDrawArraysInstanced(GL_TRIANGLE_STRIP, 0, 4, region.size());
}

}  // namespace mullion
