#include "wayland/interfaces.h"
#include "wayland/message-log.h"
#include "wayland/sides.h"

static Napi::Object Init(Napi::Env env, Napi::Object exports) {
  exports["defineInterfaces"] = Napi::Function::New<mullion::Interfaces::Define>(env);
  exports["Server"] = mullion::ServerClass(env);
  exports["Connection"] = mullion::ConnectionClass(env);
  exports["MessageLog"] = mullion::MessageLogClass(env);
  mullion::ExportSurface(exports);
  return exports;
}

NODE_API_MODULE(wayland, Init)
