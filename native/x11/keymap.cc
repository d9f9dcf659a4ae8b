// xkbcommon waits for several replies while it reads a keymap, so it gets a thread and a connection.
#include <xkbcommon/xkbcommon-x11.h>

#include <cstdlib>

#include "x11/display-address.h"
#include "x11/x11.h"

namespace mullion {
namespace {

template <typename T>
using Owned = std::unique_ptr<T, void (*)(T*)>;

class KeymapReader : public Napi::AsyncWorker {
 public:
  explicit KeymapReader(Napi::Value address)
      : AsyncWorker(address.Env(), "mullion.KeymapReader"), address_(address), result_(address.Env()) {}

  Napi::Promise Promise() const { return result_.Promise(); }

 private:
  void Execute() override {
    const XcbConnection xcb = address_.Connect(nullptr);
    if (xcb_connection_has_error(xcb.get()) ||
        !xkb_x11_setup_xkb_extension(xcb.get(), XKB_X11_MIN_MAJOR_XKB_VERSION, XKB_X11_MIN_MINOR_XKB_VERSION,
                                     XKB_X11_SETUP_XKB_EXTENSION_NO_FLAGS, nullptr, nullptr, nullptr,
                                     nullptr)) {
      return;
    }
    const int32_t device = xkb_x11_get_core_keyboard_device_id(xcb.get());
    const Owned<xkb_context> context(xkb_context_new(XKB_CONTEXT_NO_DEFAULT_INCLUDES), xkb_context_unref);
    if (device < 0 || !context) return;
    const Owned<xkb_keymap> keymap(
        xkb_x11_keymap_new_from_device(context.get(), xcb.get(), device, XKB_KEYMAP_COMPILE_NO_FLAGS),
        xkb_keymap_unref);
    if (keymap) text_.reset(xkb_keymap_get_as_string(keymap.get(), XKB_KEYMAP_FORMAT_TEXT_V1));
  }

  void OnOK() override { result_.Resolve(text_ ? Napi::String::New(Env(), text_.get()) : Env().Undefined()); }

  DisplayAddress address_;
  Napi::Promise::Deferred result_;
  Owned<char> text_ = {nullptr, [](char* text) { std::free(text); }};
};

}  // namespace

Napi::Value ReadKeymap(const Napi::CallbackInfo& info) {
  // The worker deletes itself when it is done.
  auto* reader = new KeymapReader(info[0]);
  reader->Queue();
  return reader->Promise();
}

}  // namespace mullion
