#include "gl/gl.h"

static Napi::Object Init(Napi::Env env, Napi::Object exports) {
  mullion::ExportCommands(env, exports);
  mullion::ExportContexts(env, exports);
  mullion::ExportDmabuf(env, exports);
  mullion::ExportLinker(env, exports);
  mullion::ExportPixelTransfer(env, exports);
  return exports;
}

NODE_API_MODULE(gl, Init)
