#include "common/bind.h"
#include "wayland/interfaces.h"
#include "wayland/message-log.h"
#include "wayland/sides.h"
#include "wayland/time-share.h"

static Napi::Object Init(Napi::Env env, Napi::Object exports) {
  exports["defineInterfaces"] = Napi::Function::New<mullion::Interfaces::Define>(env);
  exports["Server"] = mullion::ServerClass(env);
  exports["Connection"] = mullion::ConnectionClass(env);
  exports["MessageLog"] = mullion::MessageLogClass(env);
  mullion::ExportSurface(exports);
  exports["createTimeShare"] = Napi::Function::New(env, [](const Napi::CallbackInfo& info) {
    return mullion::Share(info.Env(), std::make_shared<mullion::TimeShare>());
  });
  mullion::Bind(exports, "spendTime", &mullion::TimeShare::Spend);
  return exports;
}

NODE_API_MODULE(wayland, Init)
