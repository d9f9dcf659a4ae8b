#pragma once

#include <napi.h>
#include <xcb/xcb.h>

#include <memory>
#include <string>

namespace mullion {

using XcbConnection = std::unique_ptr<xcb_connection_t, decltype(&xcb_disconnect)>;

// A display's name and the cookie that opens it, copied out of JavaScript so that any thread may use it.
class DisplayAddress {
 public:
  explicit DisplayAddress(Napi::Value value) : name_(value.ToObject().Get("name").As<Napi::String>()) {
    if (const Napi::Value cookie = value.ToObject().Get("cookie"); cookie.IsTypedArray()) {
      const auto bytes = cookie.As<Napi::Uint8Array>();
      cookie_.assign(bytes.Data(), bytes.Data() + bytes.ByteLength());
    }
  }

  // Never null: a failure shows in xcb_connection_has_error. With no cookie, xcb looks for one itself.
  XcbConnection Connect(int* screen) {
    std::string method = "MIT-MAGIC-COOKIE-1";
    xcb_auth_info_t auth = {static_cast<int>(method.size()), method.data(), static_cast<int>(cookie_.size()),
                            cookie_.data()};
    return {xcb_connect_to_display_with_auth_info(name_.c_str(), cookie_.empty() ? nullptr : &auth, screen),
            xcb_disconnect};
  }

 private:
  std::string name_;
  std::string cookie_;
};

}  // namespace mullion
