#pragma once

#include <fcntl.h>

#include <cstdio>
#include <memory>

#include "common/errno-error.h"
#include "common/fd.h"

namespace mullion {

using File = std::unique_ptr<FILE, int (*)(FILE*)>;

// For libraries that take a FILE. The descriptor stays the caller's.
inline File OpenFile(Napi::Value descriptor, const char* mode) {
  Fd copy(fcntl(descriptor.As<Napi::Number>().Int32Value(), F_DUPFD_CLOEXEC, 3));
  File file(fdopen(copy.get(), mode), std::fclose);
  if (!file) throw ErrnoError(descriptor.Env(), "fdopen");
  copy.Release();
  return file;
}

}  // namespace mullion
