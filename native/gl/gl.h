#pragma once

#include <napi.h>

#include <memory>

#include "egl/context.h"
#include "egl/display.h"

namespace mullion {

void ExportCommands(Napi::Env env, Napi::Object exports);
void ExportContexts(Napi::Env env, Napi::Object exports);
void ExportDmabuf(Napi::Env env, Napi::Object exports);
void ExportLinker(Napi::Env env, Napi::Object exports);
void ExportPixelTransfer(Napi::Env env, Napi::Object exports);

// The display behind a JavaScript `Display`. Throws unless it is one, and open.
const std::shared_ptr<EglDisplay>& UnwrapDisplay(Napi::Value value);
// The same for a `Context`.
const EglContext& UnwrapContext(Napi::Value value);

}  // namespace mullion
