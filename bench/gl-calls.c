// The plain C twin of gl-calls.scene.ts: the same shaders, framebuffer and calls.
//
//   gl-calls DRAWS FRAMES CALLS
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GLES3/gl31.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { SIDE = 256, WARM_UP_FRAMES = 5 };

static double Milliseconds(clockid_t clock) {
  struct timespec now;
  clock_gettime(clock, &now);
  return now.tv_sec * 1e3 + now.tv_nsec / 1e6;
}

static void AddShader(GLuint program, GLenum type, const char* source) {
  const GLuint shader = glCreateShader(type);
  glShaderSource(shader, 1, &source, NULL);
  glCompileShader(shader);
  glAttachShader(program, shader);
}

static GLint SetUp(void) {
  const EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY, NULL);
  const EGLint attributes[] = {EGL_CONTEXT_MAJOR_VERSION, 3, EGL_NONE};
  eglInitialize(display, NULL, NULL);
  const EGLContext context = eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, attributes);
  if (!eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context)) exit(1);

  GLuint framebuffer, color, vertices;
  glGenRenderbuffers(1, &color);
  glBindRenderbuffer(GL_RENDERBUFFER, color);
  glRenderbufferStorage(GL_RENDERBUFFER, GL_RGB8, SIDE, SIDE);
  glGenFramebuffers(1, &framebuffer);
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
  glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, color);
  glViewport(0, 0, SIDE, SIDE);

  const float corners[] = {0, 0, 0.02f, 0, 0, 0.02f};
  glGenBuffers(1, &vertices);
  glBindBuffer(GL_ARRAY_BUFFER, vertices);
  glBufferData(GL_ARRAY_BUFFER, sizeof corners, corners, GL_STATIC_DRAW);
  glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, NULL);
  glEnableVertexAttribArray(0);

  const GLuint program = glCreateProgram();
  AddShader(
      program, GL_VERTEX_SHADER,
      "#version 300 es\nin vec4 corner; uniform vec4 place; void main() { gl_Position = corner + place; }");
  AddShader(program, GL_FRAGMENT_SHADER,
            "#version 300 es\nout lowp vec4 color; void main() { color = vec4(1); }");
  glLinkProgram(program);
  glUseProgram(program);
  return glGetUniformLocation(program, "place");
}

static void DrawFrames(GLint place, int draws, int frames) {
  for (int frame = 0; frame < frames; frame++) {
    glClear(GL_COLOR_BUFFER_BIT);
    for (int index = 0; index < draws; index++) {
      glUniform4f(place, index % 100 / 50.0f - 1, index / 100 % 100 / 50.0f - 1, 0, 0);
      glDrawArrays(GL_TRIANGLES, 0, 3);
    }
    glFinish();
  }
}

int main(int argc, char** argv) {
  if (argc != 4) return 2;
  const int draws = atoi(argv[1]), frames = atoi(argv[2]), calls = atoi(argv[3]);
  const GLint place = SetUp();
  DrawFrames(place, draws, WARM_UP_FRAMES);

  const double start = Milliseconds(CLOCK_MONOTONIC), cpu_start = Milliseconds(CLOCK_PROCESS_CPUTIME_ID);
  DrawFrames(place, draws, frames);
  const double drawn = Milliseconds(CLOCK_MONOTONIC), cpu_drawn = Milliseconds(CLOCK_PROCESS_CPUTIME_ID);
  for (int index = 0; index < calls; index++) glUniform4f(place, index, 0, 0, 0);
  const double cpu_called = Milliseconds(CLOCK_PROCESS_CPUTIME_ID);

  printf("{\"frameMs\":%f,\"frameCpuMs\":%f,\"callNs\":%f}\n", (drawn - start) / frames,
         (cpu_drawn - cpu_start) / frames, (cpu_called - cpu_drawn) * 1e6 / calls);
  return glGetError() != GL_NO_ERROR;
}
