// How JavaScript passes a native object from one addon to another.
#pragma once

#include <napi.h>

#include <memory>

namespace mullion {

// JavaScript's reference does not keep the object alive: its owner decides when it goes.
template <typename Object>
Napi::Value Share(Napi::Env env, const std::shared_ptr<Object>& object) {
  using Weak = std::weak_ptr<Object>;
  auto value = Napi::External<Weak>::New(env, new Weak(object), [](Napi::Env, Weak* weak) { delete weak; });
  value.TypeTag(&Object::kTag);
  return value;
}

// Throws unless `value` came from `Share` for this type.
template <typename Object>
std::weak_ptr<Object> Shared(Napi::Value value) {
  const auto external = value.As<Napi::External<std::weak_ptr<Object>>>();
  if (!value.IsExternal() || !external.CheckTypeTag(&Object::kTag)) {
    throw Napi::TypeError::New(value.Env(), "expected an object of another addon");
  }
  return *external.Data();
}

}  // namespace mullion
