#pragma once

#include <napi.h>

namespace mullion {

// The classes that src/wayland/native.ts describes.
void ExportSurface(Napi::Object exports);
Napi::Function ServerClass(Napi::Env env);
Napi::Function ConnectionClass(Napi::Env env);

}  // namespace mullion
