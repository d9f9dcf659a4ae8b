// Turns what the server sends into the objects that src/ui-process/hosts/x11/addon.ts describes.
#pragma once

#include <napi.h>
#include <xcb/render.h>
#include <xcb/shm.h>
#include <xcb/xcb.h>
#include <xcb/xfixes.h>

// The header names a field `explicit`, which C++ reserves.
#define explicit explicit_
#include <xcb/xkb.h>
#undef explicit

namespace mullion {

// The Composite extension, whose one request that we need is not worth a library.
extern xcb_extension_t composite_id;

// The first event number of each extension, or zero if the server lacks it.
struct ExtensionEvents {
  uint8_t xkb = 0;
  uint8_t xfixes = 0;
};

// Undefined for an event that nobody needs.
Napi::Value DecodeEvent(Napi::Env env, const xcb_generic_event_t& event, ExtensionEvents extensions);

// The type of a request's cookie chooses the function. Some answers only tell that the request worked.
template <typename Cookie>
Napi::Value DecodeReply(Napi::Env env, Cookie, const void*) {
  return Napi::Boolean::New(env, true);
}
Napi::Value DecodeReply(Napi::Env env, xcb_intern_atom_cookie_t, const void* data);
Napi::Value DecodeReply(Napi::Env env, xcb_get_property_cookie_t, const void* data);
Napi::Value DecodeReply(Napi::Env env, xcb_get_window_attributes_cookie_t, const void* data);
Napi::Value DecodeReply(Napi::Env env, xcb_get_geometry_cookie_t, const void* data);
Napi::Value DecodeReply(Napi::Env env, xcb_translate_coordinates_cookie_t, const void* data);
Napi::Value DecodeReply(Napi::Env env, xcb_grab_pointer_cookie_t, const void* data);
Napi::Value DecodeReply(Napi::Env env, xcb_render_query_pict_formats_cookie_t, const void* data);
Napi::Value DecodeReply(Napi::Env env, xcb_xkb_get_state_cookie_t, const void* data);
Napi::Value DecodeReply(Napi::Env env, xcb_xkb_get_controls_cookie_t, const void* data);

}  // namespace mullion
