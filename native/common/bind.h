// Exports a method of a shared object as a function, whose first argument is the object.
#pragma once

#include <stdexcept>
#include <type_traits>
#include <utility>
#include <vector>

#include "common/shared.h"

namespace mullion {

template <typename Type>
struct FromScript {
  static Type Convert(Napi::Value value) {
    if constexpr (std::is_same_v<Type, bool>)
      return value.ToBoolean();
    else if constexpr (std::is_arithmetic_v<Type>)
      return value.As<Napi::Number>();
    else
      return value;
  }
};

template <typename Object>
struct FromScript<std::shared_ptr<Object>> {
  static std::shared_ptr<Object> Convert(Napi::Value value) { return Shared<Object>(value); }
};

template <typename Item>
struct FromScript<std::vector<Item>> {
  static std::vector<Item> Convert(Napi::Value value) {
    const auto items = value.As<Napi::Array>();
    std::vector<Item> list;
    for (uint32_t i = 0; i < items.Length(); i++) list.push_back(FromScript<Item>::Convert(items.Get(i)));
    return list;
  }
};

// A property of a JavaScript object.
template <typename Type>
Type Field(Napi::Value object, const char* name) {
  return FromScript<Type>::Convert(object.As<Napi::Object>().Get(name));
}

template <typename Type>
Napi::Value ToScript(Napi::Env env, const Type& value) {
  return Napi::Value::From(env, value);
}

template <typename Object>
Napi::Value ToScript(Napi::Env env, const std::shared_ptr<Object>& object) {
  return object ? Share(env, object) : env.Undefined();
}

template <typename Item>
Napi::Value ToScript(Napi::Env env, const std::vector<Item>& items) {
  auto array = Napi::Array::New(env);
  for (const Item& item : items) array[array.Length()] = ToScript(env, item);
  return array;
}

template <typename Object, typename Result, typename... Parameters, size_t... Index>
Napi::Value Invoke(Result (Object::*method)(Parameters...), const Napi::CallbackInfo& info,
                   std::index_sequence<Index...>) try {
  const auto self = Shared<Object>(info[0]);
  if (!self) throw std::runtime_error("expected a native object");
  const auto call = [&] {
    return (*self.*method)(FromScript<std::decay_t<Parameters>>::Convert(info[Index + 1])...);
  };
  if constexpr (std::is_void_v<Result>)
    return call(), info.Env().Undefined();
  else
    return ToScript(info.Env(), call());
} catch (const std::runtime_error& error) {
  throw Napi::Error::New(info.Env(), error.what());
}

template <typename Object, typename Result, typename... Parameters>
void Bind(Napi::Object exports, const char* name, Result (Object::*method)(Parameters...)) {
  exports[name] = Napi::Function::New(exports.Env(), [method](const Napi::CallbackInfo& info) {
    return Invoke(method, info, std::index_sequence_for<Parameters...>());
  });
}

}  // namespace mullion
