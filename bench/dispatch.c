// The work of dispatch.ts in one plain C process: dispatch SOURCE GROUPS_X GROUPS_Y RUNS.
// Prints the milliseconds of each run, from the dispatch until its results can be read.
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GLES3/gl31.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static double Now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * 1e3 + time.tv_nsec / 1e6;
}

static void Require(int condition, const char* problem) {
  if (condition) return;
  fprintf(stderr, "dispatch: %s\n", problem);
  exit(1);
}

int main(int argc, char** argv) {
  Require(argc == 5, "usage: dispatch SOURCE GROUPS_X GROUPS_Y RUNS");
  const char* source = argv[1];
  const int x = atoi(argv[2]), y = atoi(argv[3]), runs = atoi(argv[4]);
  const size_t length = (size_t)x * y * 256;

  EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY, NULL);
  Require(eglInitialize(display, NULL, NULL), "EGL does not start");
  const EGLint version[] = {EGL_CONTEXT_MAJOR_VERSION, 3, EGL_CONTEXT_MINOR_VERSION, 1, EGL_NONE};
  EGLContext context = eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, version);
  Require(context && eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context), "no GLES 3.1 context");

  const GLuint program = glCreateShaderProgramv(GL_COMPUTE_SHADER, 1, &source);
  glUseProgram(program);
  const GLint increment = glGetUniformLocation(program, "increment");
  GLuint buffer;
  glGenBuffers(1, &buffer);
  glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0, buffer);
  float* zeroes = calloc(length, sizeof(float));
  glBufferData(GL_SHADER_STORAGE_BUFFER, length * sizeof(float), zeroes, GL_DYNAMIC_READ);
  free(zeroes);

  for (int run = 1; run <= runs; run++) {
    const double start = Now();
    glUniform1f(increment, 1);
    glDispatchCompute(x, y, 1);
    glMemoryBarrier(GL_BUFFER_UPDATE_BARRIER_BIT);
    const float* data =
        glMapBufferRange(GL_SHADER_STORAGE_BUFFER, 0, length * sizeof(float), GL_MAP_READ_BIT);
    const double end = Now();
    Require(data && data[0] == run && data[length - 1] == run, "the results are wrong");
    glUnmapBuffer(GL_SHADER_STORAGE_BUFFER);
    printf("%f\n", end - start);
  }
}
