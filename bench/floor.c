// The least that a 1920x1080 frame can cost here: one memcpy, and the triangle drawn and shared with nobody.
// Both run at 60 frames a second, since an idle processor's caches go cold. Prints CPU milliseconds as JSON.
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GLES3/gl3.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { WIDTH = 1920, HEIGHT = 1080, BYTES = WIDTH * HEIGHT * 4, WARM_UP = 20, FRAMES = 120 };

static char *source[2], *target;

static double cpu_ms(void) {
  struct timespec now;
  clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
  return now.tv_sec * 1e3 + now.tv_nsec / 1e6;
}

static double cost_of(void (*frame)(int)) {
  double start = 0;
  for (int count = -WARM_UP; count < FRAMES; count++) {
    if (count == 0) start = cpu_ms();
    frame(count + WARM_UP);
    usleep(14000);
  }
  return (cpu_ms() - start) / FRAMES;
}

static void copy(int count) { memcpy(target, source[count % 2], BYTES); }

static void draw(int count) {
  glClearColor(count % 60 / 60.f, 0, 0, 1);
  glClear(GL_COLOR_BUFFER_BIT);
  glDrawArrays(GL_TRIANGLES, 0, 3);
  glFinish();
}

static void add_shader(GLuint program, GLenum type, const char* text) {
  GLuint shader = glCreateShader(type);
  glShaderSource(shader, 1, &text, NULL);
  glCompileShader(shader);
  glAttachShader(program, shader);
}

static int start_gl(void) {
  const EGLint version[] = {EGL_CONTEXT_MAJOR_VERSION, 3, EGL_NONE};
  EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
  if (!eglInitialize(display, NULL, NULL)) return 0;
  EGLContext context = eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, version);
  if (!context || !eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context)) return 0;

  GLuint color, framebuffer, program = glCreateProgram();
  glGenRenderbuffers(1, &color);
  glBindRenderbuffer(GL_RENDERBUFFER, color);
  glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, WIDTH, HEIGHT);
  glGenFramebuffers(1, &framebuffer);
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
  glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, color);
  glViewport(0, 0, WIDTH, HEIGHT);
  add_shader(program, GL_VERTEX_SHADER,
             "#version 300 es\nout vec3 tint;\n"
             "void main() { vec2 p = vec2[](vec2(-.5, -.5), vec2(.5, -.5), vec2(0, .5))[gl_VertexID];\n"
             "  gl_Position = vec4(p, 0, 1); tint = vec3(p + .5, 1); }");
  add_shader(program, GL_FRAGMENT_SHADER,
             "#version 300 es\nprecision mediump float; in vec3 tint; out vec4 color;\n"
             "void main() { color = vec4(tint, 1); }");
  glLinkProgram(program);
  glUseProgram(program);
  return glGetError() == GL_NO_ERROR;
}

int main(void) {
  for (int i = 0; i < 2; i++) source[i] = memset(malloc(BYTES), i + 1, BYTES);
  target = malloc(BYTES);
  const double copy_ms = cost_of(copy);
  if (target[BYTES - 1] == 0 || !start_gl()) return fputs("floor: EGL did not start\n", stderr), 1;
  printf("{\"copyMs\":%f,\"drawMs\":%f}\n", copy_ms, cost_of(draw));
  return 0;
}
