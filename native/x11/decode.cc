#include "x11/decode.h"

#include <algorithm>

#include "x11/fields.h"

namespace mullion {
namespace {

template <typename Struct>
const Struct& As(const void* data) {
  return *static_cast<const Struct*>(data);
}

// Key, button, motion and crossing events all begin alike.
Fields InputEvent(Napi::Env env, const char* type, const void* data) {
  const auto& event = As<xcb_motion_notify_event_t>(data);
  return Fields(env, type)
      .Add("window", event.event)
      .Add("detail", event.detail)
      .Add("x", event.event_x)
      .Add("y", event.event_y);
}

template <typename Struct>
Fields Rectangle(Fields fields, const Struct& source) {
  return fields.Add("x", source.x).Add("y", source.y).Add("width", source.width).Add("height", source.height);
}

template <typename State>
Napi::Value Modifiers(Napi::Env env, const State& state) {
  return Fields(env)
      .Add("depressed", state.baseMods)
      .Add("latched", state.latchedMods)
      .Add("locked", state.lockedMods)
      .Add("group", state.group);
}

Napi::Value DecodeXkbEvent(Napi::Env env, const void* data) {
  const auto& event = As<xcb_xkb_state_notify_event_t>(data);
  switch (event.xkbType) {
    case XCB_XKB_STATE_NOTIFY:
      return Fields(env, "modifiers").Add("modifiers", Modifiers(env, event));
    case XCB_XKB_NEW_KEYBOARD_NOTIFY:
    case XCB_XKB_MAP_NOTIFY:
      return Fields(env, "keymap");
    case XCB_XKB_CONTROLS_NOTIFY:
      return Fields(env, "keyboardControls");
    default:
      return env.Undefined();
  }
}

Napi::Value DecodeCoreEvent(Napi::Env env, uint8_t type, const xcb_generic_event_t* data) {
  switch (type) {
    case 0:
      return Fields(env, "error").Add("opcode", As<xcb_generic_error_t>(data).major_code);
    case XCB_KEY_PRESS:
    case XCB_KEY_RELEASE:
      return InputEvent(env, "key", data).Add("pressed", type == XCB_KEY_PRESS);
    case XCB_BUTTON_PRESS:
    case XCB_BUTTON_RELEASE:
      return InputEvent(env, "button", data).Add("pressed", type == XCB_BUTTON_PRESS);
    case XCB_MOTION_NOTIFY:
      return InputEvent(env, "motion", data);
    case XCB_ENTER_NOTIFY:
    case XCB_LEAVE_NOTIFY:
      return InputEvent(env, "crossing", data)
          .Add("entered", type == XCB_ENTER_NOTIFY)
          .Add("mode", As<xcb_enter_notify_event_t>(data).mode);
    case XCB_FOCUS_IN:
    case XCB_FOCUS_OUT: {
      const auto& event = As<xcb_focus_in_event_t>(data);
      return Fields(env, "focus")
          .Add("window", event.event)
          .Add("detail", event.detail)
          .Add("mode", event.mode)
          .Add("focused", type == XCB_FOCUS_IN);
    }
    case XCB_EXPOSE: {
      const auto& event = As<xcb_expose_event_t>(data);
      return Fields(env, "expose").Add("window", event.window).Add("following", event.count);
    }
    case XCB_MAP_REQUEST:
      return Fields(env, "mapRequest").Add("window", As<xcb_map_request_event_t>(data).window);
    case XCB_MAP_NOTIFY: {
      const auto& event = As<xcb_map_notify_event_t>(data);
      return Fields(env, "map")
          .Add("window", event.window)
          .Add("overridesRedirect", event.override_redirect != 0);
    }
    case XCB_UNMAP_NOTIFY:
      return Fields(env, "unmap").Add("window", As<xcb_unmap_notify_event_t>(data).window);
    case XCB_CONFIGURE_REQUEST: {
      const auto& event = As<xcb_configure_request_event_t>(data);
      return Rectangle(Fields(env, "configureRequest"), event)
          .Add("window", event.window)
          .Add("mask", event.value_mask);
    }
    case XCB_DESTROY_NOTIFY:
      return Fields(env, "destroy").Add("window", As<xcb_destroy_notify_event_t>(data).window);
    case XCB_CONFIGURE_NOTIFY: {
      const auto& event = As<xcb_configure_notify_event_t>(data);
      return Rectangle(Fields(env, "configure"), event).Add("window", event.window);
    }
    case XCB_CLIENT_MESSAGE: {
      const auto& event = As<xcb_client_message_event_t>(data);
      auto values = Napi::Uint32Array::New(env, std::size(event.data.data32));
      std::copy_n(event.data.data32, values.ElementLength(), values.Data());
      return Fields(env, "message")
          .Add("window", event.window)
          .Add("kind", event.type)
          .Add("fromServer", event.response_type == type)
          .Add("values", values);
    }
    case XCB_PROPERTY_NOTIFY: {
      const auto& event = As<xcb_property_notify_event_t>(data);
      return Fields(env, "property")
          .Add("window", event.window)
          .Add("property", event.atom)
          .Add("deleted", event.state == XCB_PROPERTY_DELETE);
    }
    case XCB_SELECTION_REQUEST: {
      const auto& event = As<xcb_selection_request_event_t>(data);
      return Fields(env, "selectionRequest")
          .Add("window", event.owner)
          .Add("requestor", event.requestor)
          .Add("selection", event.selection)
          .Add("target", event.target)
          .Add("property", event.property)
          .Add("time", event.time);
    }
    case XCB_SELECTION_NOTIFY: {
      const auto& event = As<xcb_selection_notify_event_t>(data);
      return Fields(env, "selectionReady").Add("window", event.requestor).Add("property", event.property);
    }
    default:
      return env.Undefined();
  }
}

}  // namespace

Napi::Value DecodeEvent(Napi::Env env, const xcb_generic_event_t& event, ExtensionEvents extensions) {
  // The high bit marks an event that another client sent.
  const uint8_t type = event.response_type & 0x7f;
  if (extensions.xkb && type == extensions.xkb) return DecodeXkbEvent(env, &event);
  if (extensions.xfixes && type == extensions.xfixes + XCB_XFIXES_SELECTION_NOTIFY) {
    const auto& notice = As<xcb_xfixes_selection_notify_event_t>(&event);
    return Fields(env, "selectionOwner")
        .Add("window", notice.window)
        .Add("owner", notice.owner)
        .Add("time", notice.selection_timestamp);
  }
  return DecodeCoreEvent(env, type, &event);
}

Napi::Value DecodeReply(Napi::Env env, xcb_intern_atom_cookie_t, const void* data) {
  return Napi::Number::New(env, As<xcb_intern_atom_reply_t>(data).atom);
}

Napi::Value DecodeReply(Napi::Env env, xcb_get_property_cookie_t, const void* data) {
  const auto& reply = As<xcb_get_property_reply_t>(data);
  const auto* value = static_cast<const uint8_t*>(xcb_get_property_value(&reply));
  return Fields(env)
      .Add("kind", reply.type)
      .Add("bytesAfter", reply.bytes_after)
      .Add("value", Napi::Buffer<uint8_t>::Copy(env, value, xcb_get_property_value_length(&reply)));
}

Napi::Value DecodeReply(Napi::Env env, xcb_get_window_attributes_cookie_t, const void* data) {
  return Fields(env).Add("allEventMasks", As<xcb_get_window_attributes_reply_t>(data).all_event_masks);
}

Napi::Value DecodeReply(Napi::Env env, xcb_get_geometry_cookie_t, const void* data) {
  return Rectangle(Fields(env), As<xcb_get_geometry_reply_t>(data));
}

Napi::Value DecodeReply(Napi::Env env, xcb_translate_coordinates_cookie_t, const void* data) {
  const auto& reply = As<xcb_translate_coordinates_reply_t>(data);
  return Fields(env).Add("x", reply.dst_x).Add("y", reply.dst_y);
}

Napi::Value DecodeReply(Napi::Env env, xcb_grab_pointer_cookie_t, const void* data) {
  return Napi::Boolean::New(env, As<xcb_grab_pointer_reply_t>(data).status == XCB_GRAB_STATUS_SUCCESS);
}

// Only the format of ARGB8888 matters.
Napi::Value DecodeReply(Napi::Env env, xcb_render_query_pict_formats_cookie_t, const void* data) {
  auto formats =
      xcb_render_query_pict_formats_formats_iterator(&As<xcb_render_query_pict_formats_reply_t>(data));
  for (; formats.rem; xcb_render_pictforminfo_next(&formats)) {
    const xcb_render_directformat_t& bits = formats.data->direct;
    if (formats.data->depth == 32 && bits.alpha_mask == 0xff && bits.alpha_shift == 24 &&
        bits.red_shift == 16) {
      return Napi::Number::New(env, formats.data->id);
    }
  }
  return env.Undefined();
}

Napi::Value DecodeReply(Napi::Env env, xcb_xkb_get_state_cookie_t, const void* data) {
  return Modifiers(env, As<xcb_xkb_get_state_reply_t>(data));
}

Napi::Value DecodeReply(Napi::Env env, xcb_xkb_get_controls_cookie_t, const void* data) {
  const auto& reply = As<xcb_xkb_get_controls_reply_t>(data);
  return Fields(env)
      .Add("repeats", (reply.enabledControls & XCB_XKB_BOOL_CTRL_REPEAT_KEYS) != 0)
      .Add("delay", reply.repeatDelay)
      .Add("interval", reply.repeatInterval);
}

}  // namespace mullion
