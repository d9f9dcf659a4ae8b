// The requests that JavaScript can send. Most are xcb's functions as they are, bound by their signatures.
#include <fcntl.h>
#include <xcb/xcbext.h>

#include <algorithm>
#include <tuple>
#include <type_traits>
#include <utility>

#include "common/fd.h"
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

// The pixels of a box, with no gaps between their rows.
std::vector<uint32_t> Pack(PixelRows rows, const Box& box) {
  std::vector<uint32_t> packed(box.area());
  for (int row = 0; row < box.height(); row++)
    std::copy_n(rows.data + (box.y1 + row) * rows.stride + box.x1, box.width(), &packed[row * box.width()]);
  return packed;
}

// A number for an integer. It is copied out of JavaScript, since its request may have to wait.
template <typename Parameter>
struct Argument {
  explicit Argument(Napi::Value value)
      : number(static_cast<Parameter>(value.As<Napi::Number>().Int64Value())) {}
  operator Parameter() const { return number; }
  size_t size() const { return 0; }

  Parameter number;
};

// A typed array or null for a pointer.
template <typename Pointee>
struct Argument<Pointee*> {
  explicit Argument(Napi::Value value) {
    if (!value.IsTypedArray()) return;
    uint8_t* data = nullptr;
    napi_get_typedarray_info(value.Env(), value, nullptr, nullptr, reinterpret_cast<void**>(&data), nullptr,
                             nullptr);
    bytes.assign(data, data + value.As<Napi::TypedArray>().ByteLength());
  }
  operator Pointee*() const { return reinterpret_cast<Pointee*>(bytes.data()); }
  size_t size() const { return bytes.size(); }

  std::vector<uint8_t> bytes;
};

template <typename Cookie, typename... Parameters, size_t... Index>
auto CopyArguments(Cookie (*)(xcb_connection_t*, Parameters...),
                   [[maybe_unused]] const Napi::CallbackInfo& info, std::index_sequence<Index...>) {
  return std::tuple(Argument<Parameters>(info[Index])...);
}

template <typename Cookie, typename... Parameters>
constexpr size_t ParameterCount(Cookie (*)(xcb_connection_t*, Parameters...)) {
  return sizeof...(Parameters);
}

}  // namespace

// A request that has a reply takes a callback after its arguments.
template <auto Function>
void Connection::Request(Info info) {
  constexpr size_t count = ParameterCount(Function);
  auto arguments = CopyArguments(Function, info, std::make_index_sequence<count>());
  const size_t bytes = std::apply([](const auto&... each) { return (each.size() + ... + 0); }, arguments);
  std::shared_ptr<Napi::FunctionReference> callback;
  if (info[count].IsFunction())
    callback = std::make_shared<Napi::FunctionReference>(Napi::Persistent(info[count].As<Napi::Function>()));
  Queue(bytes, [this, arguments = std::move(arguments), callback] {
    [[maybe_unused]] auto cookie =
        std::apply([this](const auto&... each) { return Function(xcb_.get(), each...); }, arguments);
    if constexpr (!std::is_same_v<decltype(cookie), xcb_void_cookie_t>) {
      if (callback) {
        const auto decode = [](Napi::Env env, const void* data) {
          return DecodeReply(env, decltype(cookie){}, data);
        };
        replies_.push_back({cookie.sequence, decode, std::move(*callback)});
      } else {
        xcb_discard_reply(xcb_.get(), cookie.sequence);
      }
    }
  });
}

void Connection::ShmAttach(Info info) { AttachSegment(Argument<uint32_t>(info[0]), Argument<int>(info[1])); }

// xcb closes the descriptor that it sends, so it gets a copy.
bool Connection::AttachSegment(uint32_t segment, int fd) {
  const auto copy = std::make_shared<Fd>(fcntl(fd, F_DUPFD_CLOEXEC, 3));
  if (!*copy) return false;
  Queue(Outbox::kDescriptorBytes,
        [=, xcb = xcb_.get()] { xcb_shm_attach_fd(xcb, segment, copy->Release(), /*read_only=*/1); });
  return true;
}

void Connection::PutPixels(Info info) {
  const Box box = {0, 0, Argument<uint16_t>(info[4]), Argument<uint16_t>(info[5])};
  const PixelRows rows = UnwrapPixels(info[3], box.x2, box.y2, Access::kRead);
  const auto copy = std::make_shared<std::vector<uint32_t>>(Pack(rows, box));
  PutRows(Argument<xcb_drawable_t>(info[0]), Argument<xcb_gcontext_t>(info[1]), Argument<uint8_t>(info[2]),
          {copy->data(), size_t(box.x2)}, box, copy);
}

void Connection::PutRows(xcb_drawable_t drawable, xcb_gcontext_t gc, uint8_t depth, PixelRows rows,
                         const Box& box, const std::shared_ptr<const void>& owner_of_rows) {
  const int strip_rows = std::max<size_t>(1, Outbox::kLongestData / (box.width() * 4));
  for (int top = box.y1; top < box.y2; top += strip_rows) {
    const Box strip = {box.x1, top, box.x2, std::min(top + strip_rows, box.y2)};
    Queue(strip.area() * 4, [=, xcb = xcb_.get(), kept = owner_of_rows] {
      const auto packed = size_t(strip.width()) == rows.stride ? std::vector<uint32_t>() : Pack(rows, strip);
      const uint32_t* pixels = packed.empty() ? rows.data + top * rows.stride : packed.data();
      xcb_put_image(xcb, XCB_IMAGE_FORMAT_Z_PIXMAP, drawable, gc, strip.width(), strip.height(), strip.x1,
                    top, 0, depth, strip.area() * 4, reinterpret_cast<const uint8_t*>(pixels));
    });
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
      REQUEST("translateCoordinates", xcb_translate_coordinates),
      REQUEST("grabServer", xcb_grab_server),
      REQUEST("ungrabServer", xcb_ungrab_server),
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
