#pragma once

#include <napi.h>

#include <cerrno>
#include <cstring>
#include <string>

namespace mullion {

// A JavaScript error for the system call that just failed, with its number as `errno`.
inline Napi::Error ErrnoError(Napi::Env env, const char* call) {
  const int number = errno;
  auto error = Napi::Error::New(env, std::string(call) + " failed: " + std::strerror(number));
  error.Set("errno", Napi::Number::New(env, number));
  return error;
}

}  // namespace mullion
