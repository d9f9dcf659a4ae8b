// Writes down the messages of some clients, as libwayland passes them, whoever handles them.
#pragma once

#include <napi.h>
#include <wayland-server-core.h>

#include "wayland/marshal.h"

namespace mullion {

// The class that src/wayland/native.ts describes.
Napi::Function MessageLogClass(Napi::Env env);

// Adds a client's messages to `log`, an instance of that class, for as long as the client lasts.
// `needs_reading` must last as long, and is set by each message that the log keeps until it is read.
void LogClient(wl_client* client, Handle handle, Napi::Object log, bool& needs_reading);

}  // namespace mullion
