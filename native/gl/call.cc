#include "gl/call.h"

namespace mullion {
namespace {

size_t ElementSize(napi_typedarray_type type) {
  switch (type) {
    case napi_int16_array:
    case napi_uint16_array:
      return 2;
    case napi_int32_array:
    case napi_uint32_array:
    case napi_float32_array:
      return 4;
    case napi_float64_array:
    case napi_bigint64_array:
    case napi_biguint64_array:
      return 8;
    default:
      return 1;
  }
}

}  // namespace

bool ViewBytes(napi_env env, napi_value value, Bytes& bytes) {
  napi_typedarray_type type = napi_uint8_array;
  size_t length = 0;
  void* data = nullptr;
  if (napi_get_typedarray_info(env, value, &type, &length, &data, nullptr, nullptr) != napi_ok) return false;
  bytes = {static_cast<uint8_t*>(data), length * ElementSize(type)};
  return true;
}

const char* const* Call::Strings(size_t index, int64_t count) {
  for (int64_t at = 0; at < count && ok_; at++) {
    napi_value element = nullptr;
    napi_get_element(env_, arguments_[index], at, &element);
    strings_.push_back(ReadString(element, index));
  }
  for (const std::string& text : strings_) string_pointers_.push_back(text.c_str());
  return string_pointers_.data();
}

void* Call::Array(size_t index, int64_t size) {
  Bytes bytes;
  if (!ViewBytes(env_, arguments_[index], bytes)) {
    Fail(index, "is not a typed array");
  } else if (static_cast<int64_t>(bytes.size) < size) {
    Fail(index, "is too short");
  }
  return bytes.data;
}

void* Call::OptionalArray(size_t index, int64_t size) {
  return TypeOf(index) == napi_null ? nullptr : Array(index, size);
}

void* Call::ArrayOrOffset(size_t index, int64_t size) {
  return TypeOf(index) == napi_number ? reinterpret_cast<void*>(Long(index)) : OptionalArray(index, size);
}

void Call::Require(bool found) {
  if (found || !ok_) return;
  ok_ = false;
  napi_throw_error(env_, nullptr, "the driver does not have this GL command");
}

napi_value Call::Return(double value) {
  napi_value result = nullptr;
  napi_create_double(env_, value, &result);
  return result;
}

napi_value Call::Return(GLboolean value) {
  napi_value result = nullptr;
  napi_get_boolean(env_, value, &result);
  return result;
}

napi_value Call::Return(GLsync value) {
  return Return(static_cast<double>(reinterpret_cast<uintptr_t>(value)));
}

napi_value Call::Return(const GLubyte* value) {
  napi_value result = nullptr;
  napi_create_string_utf8(env_, value ? reinterpret_cast<const char*>(value) : "", NAPI_AUTO_LENGTH, &result);
  return result;
}

napi_valuetype Call::TypeOf(size_t index) const {
  napi_valuetype type = napi_undefined;
  napi_typeof(env_, arguments_[index], &type);
  return type;
}

std::string Call::ReadString(napi_value value, size_t index) {
  size_t length = 0;
  if (napi_get_value_string_utf8(env_, value, nullptr, 0, &length) != napi_ok) Fail(index, "is not a string");
  std::string text(length, '\0');
  if (ok_) napi_get_value_string_utf8(env_, value, text.data(), length + 1, nullptr);
  return text;
}

void Call::Fail(size_t index, const char* problem) {
  if (!ok_) return;
  ok_ = false;
  const std::string message = "argument " + std::to_string(index + 1) + " of a GL command " + problem;
  napi_throw_type_error(env_, nullptr, message.c_str());
}

}  // namespace mullion
