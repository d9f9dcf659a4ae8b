// Preloaded into a child, it breaks the allocation of GBM buffers as a driver might: with a crash, or with
// FAULT=small by refusing any buffer that is wider than 64 pixels.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <gbm.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

struct gbm_bo* gbm_bo_create(struct gbm_device* device, uint32_t width, uint32_t height, uint32_t format,
                             uint32_t usage) {
  const char* fault = getenv("FAULT");
  if (!fault || strcmp(fault, "small") != 0) raise(SIGSEGV);
  if (width > 64) return errno = ENOMEM, NULL;
  __typeof__(gbm_bo_create)* real = dlsym(dlopen("libgbm.so.1", RTLD_NOW), "gbm_bo_create");
  return real(device, width, height, format, usage);
}
