#pragma once

#include <napi.h>

#include <stdexcept>

namespace mullion {

// Runs `action`, and turns the failure of a driver call into a JavaScript error.
template <typename Action>
auto ReportingFailure(Napi::Env env, Action action) {
  try {
    return action();
  } catch (const std::runtime_error& error) {
    throw Napi::Error::New(env, error.what());
  }
}

}  // namespace mullion
