// What the addon exports beside the connection. src/ui-process/hosts/x11/addon.ts describes the arguments.
#pragma once

#include <napi.h>

namespace mullion {

Napi::Function BrakeClass(Napi::Env env);
// Resolves to the core keyboard's keymap as text, or to undefined if the display does not give it.
Napi::Value ReadKeymap(const Napi::CallbackInfo& info);
// Authority files, through libXau. Only MIT-MAGIC-COOKIE-1 is known.
Napi::Value ReadCookie(const Napi::CallbackInfo& info);
void WriteCookie(const Napi::CallbackInfo& info);

}  // namespace mullion
