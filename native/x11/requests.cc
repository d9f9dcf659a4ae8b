// The requests that JavaScript can send. Most are xcb's functions as they are, bound by their signatures.
#include <fcntl.h>
#include <xcb/xcbext.h>

#include <algorithm>
#include <type_traits>
#include <utility>

#include "x11/connection.h"

namespace mullion {

xcb_extension_t composite_id = {"Composite", 0};

namespace {

// Has each child of the window drawn into a buffer of its own, which the server does not put on its screen.
xcb_void_cookie_t RedirectSubwindows(xcb_connection_t* xcb, xcb_window_t window) {
  constexpr uint8_t kOpcode = 2, kManual = 1;
  struct {
    uint32_t header;
    xcb_window_t window;
    uint8_t update[4];
  } body = {0, window, {kManual}};
  // xcb fills in the header, and uses the two parts before ours.
  iovec parts[3] = {{}, {}, {&body, sizeof body}};
  const xcb_protocol_request_t request = {1, &composite_id, kOpcode, /*isvoid=*/1};
  return {xcb_send_request(xcb, 0, &parts[2], &request)};
}

// A number for an integer, and a typed array or null for a pointer.
template <typename Parameter>
Parameter Argument(Napi::Value value) {
  if constexpr (std::is_pointer_v<Parameter>) {
    void* data = nullptr;
    if (value.IsTypedArray()) {
      napi_get_typedarray_info(value.Env(), value, nullptr, nullptr, &data, nullptr, nullptr);
    }
    return static_cast<Parameter>(data);
  } else {
    return static_cast<Parameter>(value.As<Napi::Number>().Int64Value());
  }
}

template <typename Cookie, typename... Parameters, size_t... Index>
Cookie Call(Cookie (*function)(xcb_connection_t*, Parameters...), xcb_connection_t* xcb,
            [[maybe_unused]] const Napi::CallbackInfo& info, std::index_sequence<Index...>) {
  return function(xcb, Argument<Parameters>(info[Index])...);
}

template <typename Cookie, typename... Parameters>
constexpr size_t ParameterCount(Cookie (*)(xcb_connection_t*, Parameters...)) {
  return sizeof...(Parameters);
}

}  // namespace

// Returns the request's sequence number. A request that has a reply takes a callback after its arguments.
template <auto Function>
Napi::Value Connection::Request(Info info) {
  if (!xcb_) return Napi::Number::New(info.Env(), 0);
  constexpr size_t count = ParameterCount(Function);
  auto cookie = Call(Function, xcb_.get(), info, std::make_index_sequence<count>());
  if constexpr (!std::is_same_v<decltype(cookie), xcb_void_cookie_t>) {
    if (info[count].IsFunction()) {
      replies_.push_back({cookie.sequence, DecodeReply<decltype(cookie)>,
                          Napi::Persistent(info[count].As<Napi::Function>())});
    } else {
      xcb_discard_reply(xcb_.get(), cookie.sequence);
    }
  }
  return Napi::Number::New(info.Env(), cookie.sequence);
}

// xcb closes the descriptor that it sends, so it gets a copy.
void Connection::ShmAttach(Info info) {
  const auto segment = Argument<xcb_shm_seg_t>(info[0]);
  const int fd = xcb_ ? fcntl(Argument<int>(info[1]), F_DUPFD_CLOEXEC, 3) : -1;
  if (fd >= 0) xcb_shm_attach_fd(xcb_.get(), segment, fd, /*read_only=*/1);
}

void Connection::PutPixels(Info info) {
  const Box box = {0, 0, Argument<uint16_t>(info[4]), Argument<uint16_t>(info[5])};
  PutRows(Argument<xcb_drawable_t>(info[0]), Argument<xcb_gcontext_t>(info[1]), Argument<uint8_t>(info[2]),
          UnwrapPixels(info[3], box.x2, box.y2, Access::kRead), box);
}

void Connection::PutRows(xcb_drawable_t drawable, xcb_gcontext_t gc, uint8_t depth, PixelRows rows,
                         const Box& box) {
  if (!xcb_ || xcb_connection_has_error(xcb_.get())) return;
  const size_t width = box.width();
  const size_t room = xcb_get_setup(xcb_.get())->maximum_request_length * 4 - sizeof(xcb_put_image_request_t);
  const int strip_rows = std::max<size_t>(1, room / (width * 4));
  std::vector<uint32_t> packed;
  for (int top = box.y1; top < box.y2; top += strip_rows) {
    const size_t count = std::min(strip_rows, box.y2 - top);
    const uint32_t* strip = rows.data + top * rows.stride + box.x1;
    if (width != rows.stride) {
      packed.resize(count * width);
      for (size_t row = 0; row < count; row++)
        std::copy_n(strip + row * rows.stride, width, &packed[row * width]);
      strip = packed.data();
    }
    xcb_put_image(xcb_.get(), XCB_IMAGE_FORMAT_Z_PIXMAP, drawable, gc, width, count, box.x1, top, 0, depth,
                  count * width * 4, reinterpret_cast<const uint8_t*>(strip));
  }
}

std::vector<Connection::PropertyDescriptor> Connection::Requests() {
#define REQUEST(name, function) InstanceMethod<&Connection::Request<function>>(name)
  return {
      REQUEST("createWindow", xcb_create_window),
      REQUEST("changeWindowAttributes", xcb_change_window_attributes),
      REQUEST("getWindowAttributes", xcb_get_window_attributes),
      REQUEST("configureWindow", xcb_configure_window),
      REQUEST("mapWindow", xcb_map_window),
      REQUEST("getGeometry", xcb_get_geometry),
      REQUEST("killClient", xcb_kill_client),
      REQUEST("redirectSubwindows", RedirectSubwindows),
      REQUEST("destroyWindow", xcb_destroy_window),
      REQUEST("createColormap", xcb_create_colormap),
      REQUEST("createGc", xcb_create_gc),
      REQUEST("freeGc", xcb_free_gc),
      REQUEST("createPixmap", xcb_create_pixmap),
      REQUEST("freePixmap", xcb_free_pixmap),
      REQUEST("freeCursor", xcb_free_cursor),
      REQUEST("internAtom", xcb_intern_atom),
      REQUEST("changeProperty", xcb_change_property),
      REQUEST("getProperty", xcb_get_property),
      REQUEST("setSelectionOwner", xcb_set_selection_owner),
      REQUEST("convertSelection", xcb_convert_selection),
      REQUEST("sendEvent", xcb_send_event),
      REQUEST("getInputFocus", xcb_get_input_focus),
      REQUEST("setInputFocus", xcb_set_input_focus),
      REQUEST("grabPointer", xcb_grab_pointer),
      REQUEST("ungrabPointer", xcb_ungrab_pointer),
      REQUEST("warpPointer", xcb_warp_pointer),
      REQUEST("forceScreenSaver", xcb_force_screen_saver),
      REQUEST("shmDetach", xcb_shm_detach),
      REQUEST("renderQueryPictFormats", xcb_render_query_pict_formats),
      REQUEST("renderCreatePicture", xcb_render_create_picture),
      REQUEST("renderFreePicture", xcb_render_free_picture),
      REQUEST("renderCreateCursor", xcb_render_create_cursor),
      REQUEST("xfixesQueryVersion", xcb_xfixes_query_version),
      REQUEST("xfixesSelectSelectionInput", xcb_xfixes_select_selection_input),
      REQUEST("xkbUseExtension", xcb_xkb_use_extension),
      REQUEST("xkbSelectEvents", xcb_xkb_select_events),
      REQUEST("xkbPerClientFlags", xcb_xkb_per_client_flags),
      REQUEST("xkbGetState", xcb_xkb_get_state),
      REQUEST("xkbGetControls", xcb_xkb_get_controls),
      InstanceMethod<&Connection::ShmAttach>("shmAttach"),
      InstanceMethod<&Connection::PutPixels>("putPixels"),
  };
#undef REQUEST
}

}  // namespace mullion
