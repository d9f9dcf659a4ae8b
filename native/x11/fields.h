#pragma once

#include <napi.h>

namespace mullion {

// Builds a JavaScript object in one expression.
class Fields {
 public:
  explicit Fields(Napi::Env env) : object_(Napi::Object::New(env)) {}
  Fields(Napi::Env env, const char* type) : Fields(env) { Add("type", type); }

  template <typename Value>
  Fields& Add(const char* name, Value value) {
    object_.Set(name, value);
    return *this;
  }

  operator Napi::Value() const { return object_; }

 private:
  Napi::Object object_;
};

}  // namespace mullion
