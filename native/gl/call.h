// What the generated commands are made of. They run thousands of times a frame, so this uses the C
// interface of Node-API, which costs about half as much as node-addon-api's CallbackInfo.
#pragma once

#include <GLES3/gl32.h>
#include <node_api.h>

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace mullion {

struct Bytes {
  uint8_t* data = nullptr;
  size_t size = 0;
};

// The memory of a typed array. False if `value` is not one.
bool ViewBytes(napi_env env, napi_value value, Bytes& bytes);

// One call from JavaScript. A bad argument throws there and clears `ok`.
class Call {
 public:
  Call(napi_env env, napi_callback_info info, size_t count) : env_(env) {
    napi_get_cb_info(env, info, &count, arguments_, nullptr, nullptr);
  }

  bool ok() const { return ok_; }

  uint32_t Uint(size_t index) { return Read(napi_get_value_uint32, index); }
  int32_t Int(size_t index) { return Read(napi_get_value_int32, index); }
  int64_t Long(size_t index) { return Read(napi_get_value_int64, index); }
  float Float(size_t index) { return Read(napi_get_value_double, index); }
  bool Bool(size_t index) { return Read(napi_get_value_bool, index); }
  GLsync Sync(size_t index) { return reinterpret_cast<GLsync>(Long(index)); }
  std::string String(size_t index) { return ReadString(arguments_[index], index); }
  // An array of at least `count` strings. The result lasts as long as the call.
  const char* const* Strings(size_t index, int64_t count);
  // A typed array of at least `size` bytes.
  void* Array(size_t index, int64_t size);
  // The same, or null.
  void* OptionalArray(size_t index, int64_t size);
  // The same, or an offset into the bound buffer.
  void* ArrayOrOffset(size_t index, int64_t size);

  // Fails the call if the driver lacks an extension's function.
  void Require(bool found);

  napi_value Return(double value);
  napi_value Return(GLboolean value);
  napi_value Return(GLsync value);
  napi_value Return(const GLubyte* value);

 private:
  template <typename Value>
  Value Read(napi_status (*get)(napi_env, napi_value, Value*), size_t index) {
    Value value{};
    if (get(env_, arguments_[index], &value) != napi_ok) Fail(index, "has the wrong type");
    return value;
  }

  napi_valuetype TypeOf(size_t index) const;
  std::string ReadString(napi_value value, size_t index);
  void Fail(size_t index, const char* problem);

  napi_env env_;
  bool ok_ = true;
  // glCopyImageSubData has the most.
  napi_value arguments_[15];
  std::vector<std::string> strings_;
  std::vector<const char*> string_pointers_;
};

}  // namespace mullion
