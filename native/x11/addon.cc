#include "x11/connection.h"
#include "x11/greeting.h"
#include "x11/x11.h"

static Napi::Object Init(Napi::Env env, Napi::Object exports) {
  exports["Connection"] = mullion::Connection::Class(env);
  exports["readKeymap"] = Napi::Function::New<mullion::ReadKeymap>(env);
  exports["Greeting"] = mullion::Greeting::Class(env);
  exports["Brake"] = mullion::BrakeClass(env);
  exports["readCookie"] = Napi::Function::New<mullion::ReadCookie>(env);
  exports["writeCookie"] = Napi::Function::New<mullion::WriteCookie>(env);
  return exports;
}

NODE_API_MODULE(x11, Init)
