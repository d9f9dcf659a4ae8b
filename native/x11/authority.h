// Authority files, through libXau. Only MIT-MAGIC-COOKIE-1 is known.
#pragma once

#include <napi.h>

namespace mullion {

// Takes a descriptor to read, this machine's name and a display's number.
Napi::Value ReadCookie(const Napi::CallbackInfo& info);
// The same with a descriptor to write, and then the cookie.
void WriteCookie(const Napi::CallbackInfo& info);

}  // namespace mullion
