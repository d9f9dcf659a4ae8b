#pragma once

#include <napi.h>

namespace mullion {

void ExportDescriptors(Napi::Env env, Napi::Object exports);
void ExportFdWatch(Napi::Env env, Napi::Object exports);
void ExportMapping(Napi::Env env, Napi::Object exports);

}  // namespace mullion
