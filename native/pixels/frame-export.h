#pragma once

#include <napi.h>

namespace mullion {

// The conversions of a whole frame for those who read a view: a recording, or a page.
void ExportFrameExport(Napi::Env env, Napi::Object exports);

}  // namespace mullion
