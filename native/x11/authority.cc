#include <X11/Xauth.h>

#include <cstdio>
#include <memory>
#include <string>
#include <string_view>

#include "common/errno-error.h"
#include "common/stdio-file.h"
#include "x11/x11.h"

namespace mullion {
namespace {

constexpr std::string_view kMethod = "MIT-MAGIC-COOKIE-1";

}  // namespace

Napi::Value ReadCookie(const Napi::CallbackInfo& info) {
  const File file = OpenFile(info[0], "rb");
  const std::string host = info[1].As<Napi::String>(), number = info[2].As<Napi::String>();
  while (const std::unique_ptr<Xauth, void (*)(Xauth*)> entry{XauReadAuth(file.get()), XauDisposeAuth}) {
    const bool is_here =
        entry->family == FamilyWild ||
        (entry->family == FamilyLocal && std::string_view(entry->address, entry->address_length) == host);
    const bool is_ours =
        !entry->number_length || std::string_view(entry->number, entry->number_length) == number;
    if (is_here && is_ours && std::string_view(entry->name, entry->name_length) == kMethod) {
      return Napi::Buffer<char>::Copy(info.Env(), entry->data, entry->data_length);
    }
  }
  return info.Env().Undefined();
}

// Some clients know only entries for their own machine's name, and a container may give them another name.
void WriteCookie(const Napi::CallbackInfo& info) {
  const File file = OpenFile(info[0], "wb");
  std::string host = info[1].As<Napi::String>(), number = info[2].As<Napi::String>(), method(kMethod);
  const auto cookie = info[3].As<Napi::Buffer<char>>();
  const auto length = [](size_t size) { return static_cast<unsigned short>(size); };
  for (const unsigned short family : {FamilyLocal, FamilyWild}) {
    Xauth entry = {family,        length(host.size()),   host.data(),   length(number.size()),
                   number.data(), length(method.size()), method.data(), length(cookie.Length()),
                   cookie.Data()};
    if (!XauWriteAuth(file.get(), &entry) || std::fflush(file.get()) != 0)
      throw ErrnoError(info.Env(), "write");
  }
}

}  // namespace mullion
