#include "system/system.h"

static Napi::Object Init(Napi::Env env, Napi::Object exports) {
  mullion::ExportDescriptors(env, exports);
  mullion::ExportFdWatch(env, exports);
  mullion::ExportMapping(env, exports);
  return exports;
}

NODE_API_MODULE(system, Init)
