#pragma once

#include <napi.h>

namespace mullion {

// Resolves to the core keyboard's keymap as text, or to undefined if the display does not give it.
Napi::Value ReadKeymap(const Napi::CallbackInfo& info);

}  // namespace mullion
