// A keymap and its state, from xkbcommon. Key codes are Linux's, as on the wire.
#include <napi.h>
#include <xkbcommon/xkbcommon.h>

#include <algorithm>
#include <cstdlib>
#include <memory>

namespace mullion {
namespace {

using Info = const Napi::CallbackInfo&;
template <typename T>
using Owned = std::unique_ptr<T, void (*)(T*)>;

// XKB numbers its keys as X11 did.
constexpr xkb_keycode_t kKeycodeOffset = 8;

uint32_t Unsigned(Napi::Value value) { return value.As<Napi::Number>(); }
xkb_keycode_t Keycode(Napi::Value value) { return Unsigned(value) + kKeycodeOffset; }

class Keymap : public Napi::ObjectWrap<Keymap> {
 public:
  static Napi::Function Class(Napi::Env env) {
    return DefineClass(
        env, "Keymap",
        {InstanceMethod<&Keymap::Text>("text"), InstanceMethod<&Keymap::Symbols>("symbols"),
         InstanceMethod<&Keymap::Repeats>("repeats"), InstanceMethod<&Keymap::Keysym>("keysym"),
         InstanceMethod<&Keymap::UpdateMask>("updateMask"), InstanceMethod<&Keymap::Close>("close")});
  }

  explicit Keymap(Info info) : ObjectWrap(info) {
    const bool from_text = info[0].IsString();
    const Owned<xkb_context> context(
        xkb_context_new(from_text ? XKB_CONTEXT_NO_DEFAULT_INCLUDES : XKB_CONTEXT_NO_FLAGS),
        xkb_context_unref);
    if (!context) throw Napi::Error::New(info.Env(), "xkbcommon finds no keyboard data");
    // A keymap's text is usually whole, and needs no data. A virtual keyboard's, such as wtype's, may include
    // some.
    if (from_text) xkb_context_include_path_append_default(context.get());
    const Owned<xkb_keymap> keymap(
        from_text ? xkb_keymap_new_from_string(context.get(), info[0].As<Napi::String>().Utf8Value().c_str(),
                                               XKB_KEYMAP_FORMAT_TEXT_V1, XKB_KEYMAP_COMPILE_NO_FLAGS)
                  : xkb_keymap_new_from_names(context.get(), nullptr, XKB_KEYMAP_COMPILE_NO_FLAGS),
        xkb_keymap_unref);
    if (keymap) state_.reset(xkb_state_new(keymap.get()));
    if (!state_) throw Napi::Error::New(info.Env(), "xkbcommon cannot compile the keymap");
  }

 private:
  xkb_state* State(Info info) const {
    if (!state_) throw Napi::Error::New(info.Env(), "the keymap is closed");
    return state_.get();
  }

  xkb_keymap* Map(Info info) const { return xkb_state_get_keymap(State(info)); }

  Napi::Value Text(Info info) {
    const Owned<char> text(xkb_keymap_get_as_string(Map(info), XKB_KEYMAP_FORMAT_TEXT_V1),
                           [](char* bytes) { std::free(bytes); });
    if (!text) throw Napi::Error::New(info.Env(), "xkbcommon cannot write the keymap");
    return Napi::String::New(info.Env(), text.get());
  }

  Napi::Value Symbols(Info info) {
    xkb_keymap* keymap = Map(info);
    auto symbols = Napi::Array::New(info.Env());
    for (auto key = std::max(kKeycodeOffset, xkb_keymap_min_keycode(keymap));
         key <= xkb_keymap_max_keycode(keymap); key++) {
      const xkb_layout_index_t layouts = xkb_keymap_num_layouts_for_key(keymap, key);
      if (layouts == 0) continue;
      const xkb_layout_index_t layout = Unsigned(info[0]) % layouts;
      for (xkb_level_index_t level = 0; level < xkb_keymap_num_levels_for_key(keymap, key, layout); level++) {
        const xkb_keysym_t* keysyms;
        xkb_mod_mask_t masks[8];
        if (xkb_keymap_key_get_syms_by_level(keymap, key, layout, level, &keysyms) != 1) continue;
        const size_t count = xkb_keymap_key_get_mods_for_level(keymap, key, layout, level, masks, 8);
        for (size_t i = 0; i < count; i++) {
          auto symbol = Napi::Object::New(info.Env());
          symbol["code"] = key - kKeycodeOffset;
          symbol["keysym"] = keysyms[0];
          symbol["mask"] = masks[i];
          symbols[symbols.Length()] = symbol;
        }
      }
    }
    return symbols;
  }

  Napi::Value Repeats(Info info) {
    return Napi::Boolean::New(info.Env(), xkb_keymap_key_repeats(Map(info), Keycode(info[0])));
  }

  Napi::Value Keysym(Info info) {
    return Napi::Number::New(info.Env(), xkb_state_key_get_one_sym(State(info), Keycode(info[0])));
  }

  void UpdateMask(Info info) {
    xkb_state_update_mask(State(info), Unsigned(info[0]), Unsigned(info[1]), Unsigned(info[2]), 0, 0,
                          Unsigned(info[3]));
  }

  void Close(Info) { state_.reset(); }

  Owned<xkb_state> state_ = {nullptr, xkb_state_unref};
};

Napi::Value CodePoint(Info info) {
  return Napi::Number::New(info.Env(), xkb_keysym_to_utf32(Unsigned(info[0])));
}

Napi::Value KeysymName(Info info) {
  char name[64] = "";
  xkb_keysym_get_name(Unsigned(info[0]), name, sizeof name);
  return Napi::String::New(info.Env(), name);
}

}  // namespace
}  // namespace mullion

static Napi::Object Init(Napi::Env env, Napi::Object exports) {
  exports["Keymap"] = mullion::Keymap::Class(env);
  exports["codePoint"] = Napi::Function::New<mullion::CodePoint>(env);
  exports["keysymName"] = Napi::Function::New<mullion::KeysymName>(env);
  return exports;
}

NODE_API_MODULE(keyboard, Init)
