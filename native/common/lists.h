#pragma once

#include <napi.h>

#include <vector>

namespace mullion {

// Converts each object of a JavaScript array.
template <typename Convert>
auto ListOf(Napi::Value array, Convert convert) {
  const auto items = array.As<Napi::Array>();
  std::vector<decltype(convert(Napi::Object()))> list;
  for (uint32_t i = 0; i < items.Length(); i++) list.push_back(convert(items.Get(i).As<Napi::Object>()));
  return list;
}

inline double NumberOf(Napi::Object object, const char* name) { return object.Get(name).As<Napi::Number>(); }

inline int32_t IntOf(Napi::Object object, const char* name) { return object.Get(name).As<Napi::Number>(); }

}  // namespace mullion
