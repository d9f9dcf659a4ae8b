// How JavaScript holds a native object, and passes it from one addon to another.
#pragma once

#include <napi.h>

#include <memory>

namespace mullion {

// The reference keeps only the object's memory. What the object holds, its owner closes explicitly.
template <typename Object>
Napi::Value Share(Napi::Env env, std::shared_ptr<Object> object) {
  using Held = std::shared_ptr<Object>;
  auto value =
      Napi::External<Held>::New(env, new Held(std::move(object)), [](Napi::Env, Held* held) { delete held; });
  value.TypeTag(&Object::kTag);
  return value;
}

// Null for undefined. Otherwise it throws unless `value` came from `Share` for this type.
template <typename Object>
std::shared_ptr<Object> Shared(Napi::Value value) {
  if (value.IsUndefined()) return nullptr;
  const auto external = value.As<Napi::External<std::shared_ptr<Object>>>();
  if (!value.IsExternal() || !external.CheckTypeTag(&Object::kTag)) {
    throw Napi::TypeError::New(value.Env(), "expected an object of another addon");
  }
  return *external.Data();
}

}  // namespace mullion
