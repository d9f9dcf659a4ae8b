#pragma once

#include <GLES3/gl3.h>

#include <stdexcept>
#include <string>

#include "gles/shaders.h"

namespace mullion {

// The vertex shader, linked with one fragment shader. GL ignores a uniform that the shaders leave out.
class Program {
 public:
  Program(const std::string& definitions, const char* fragment_shader)
      : id(Link(definitions, fragment_shader)) {}

  const GLuint id;
  const GLint target_size = Find("target_size"), upside_down = Find("upside_down"),
              blue_first = Find("blue_first"), solid = Find("solid"), color = Find("color"),
              turned = Find("turned"), origin = Find("origin"), start = Find("start"),
              step = Find("step_size"), first = Find("first"), last = Find("last"), swapped = Find("swapped"),
              opaque = Find("opaque"), opacity = Find("opacity"), warp = Find("warp"), plane = Find("plane"),
              half_size = Find("half_size"), radius = Find("radius"), edge = Find("edge"),
              blur_reach = Find("blur_reach"), inverted = Find("inverted"), cell = Find("cell");

 private:
  GLint Find(const char* name) const { return glGetUniformLocation(id, name); }

  static GLuint Link(const std::string& definitions, const char* fragment_shader) {
    const GLuint program = glCreateProgram();
    const auto attach = [&](GLenum stage, const char* body) {
      const char* parts[] = {"#version 300 es\nprecision highp float;\nprecision highp int;\n",
                             definitions.c_str(), body};
      const GLuint shader = glCreateShader(stage);
      glShaderSource(shader, 3, parts, nullptr);
      glCompileShader(shader);
      glAttachShader(program, shader);
      glDeleteShader(shader);
    };
    attach(GL_VERTEX_SHADER, kVertexShader);
    attach(GL_FRAGMENT_SHADER, fragment_shader);
    glLinkProgram(program);
    GLint linked = GL_FALSE;
    glGetProgramiv(program, GL_LINK_STATUS, &linked);
    if (linked) return program;
    char log[1024] = "";
    glGetProgramInfoLog(program, sizeof log, nullptr, log);
    glDeleteProgram(program);
    throw std::runtime_error(std::string("the renderer's shaders do not link: ") + log);
  }
};

}  // namespace mullion
