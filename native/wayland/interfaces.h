#pragma once

#include <napi.h>
#include <wayland-util.h>

#include <deque>
#include <memory>
#include <string>
#include <vector>

namespace mullion {

// libwayland's descriptions of every interface, built at run time from the generated table.
class Interfaces {
 public:
  explicit Interfaces(Napi::Array table);
  Interfaces(const Interfaces&) = delete;

  // The set that JavaScript defined in this environment.
  static std::shared_ptr<const Interfaces> Of(Napi::Env env);
  static void Define(const Napi::CallbackInfo& info);

  // Throws unless `index` is a position in the table.
  const wl_interface& At(Napi::Value index) const;

 private:
  const char* Keep(Napi::Value text);
  const wl_message* KeepMessages(Napi::Array messages);

  std::vector<wl_interface> interfaces_;
  std::deque<std::string> strings_;
  std::deque<std::vector<wl_message>> messages_;
  std::deque<std::vector<const wl_interface*>> types_;
};

}  // namespace mullion
