#include "x11/connection.h"

#include <sys/socket.h>
#include <xcb/xcbext.h>

#include "common/monotonic-time.h"
#include "common/shared.h"
#include "x11/fields.h"
#include "x11/greeting.h"
#include "x11/sink.h"

namespace mullion {
namespace {

// Requests that wait for room or for a reply. docs/hosts.md states it.
constexpr size_t kMostUnanswered = 131072;
// Events are delivered for this long, and then the rest of the loop has its turn.
constexpr double kTurnMs = 4;

xcb_screen_t* ScreenAt(const xcb_setup_t* setup, int index) {
  auto screens = xcb_setup_roots_iterator(setup);
  while (index-- > 0) xcb_screen_next(&screens);
  return screens.data;
}

// A visual whose images are laid out as XRGB8888, or zero.
xcb_visualid_t FindVisual(const xcb_setup_t* setup, const xcb_screen_t* screen) {
  if (setup->image_byte_order != XCB_IMAGE_ORDER_LSB_FIRST) return 0;
  for (auto formats = xcb_setup_pixmap_formats_iterator(setup); formats.rem; xcb_format_next(&formats)) {
    if (formats.data->depth == 24 && formats.data->bits_per_pixel != 32) return 0;
  }
  xcb_visualid_t found = 0;
  for (auto depths = xcb_screen_allowed_depths_iterator(screen); depths.rem; xcb_depth_next(&depths)) {
    if (depths.data->depth != 24) continue;
    for (auto visuals = xcb_depth_visuals_iterator(depths.data); visuals.rem; xcb_visualtype_next(&visuals)) {
      const xcb_visualtype_t& visual = *visuals.data;
      if (visual._class != XCB_VISUAL_CLASS_TRUE_COLOR || visual.red_mask != 0xff0000) continue;
      if (!found || visual.visual_id == screen->root_visual) found = visual.visual_id;
    }
  }
  return found;
}

bool IsUnixSocket(int fd) {
  int domain = 0;
  socklen_t length = sizeof domain;
  return getsockopt(fd, SOL_SOCKET, SO_DOMAIN, &domain, &length) == 0 && domain == AF_UNIX;
}

}  // namespace

Napi::Function Connection::Class(Napi::Env env) {
  std::vector<PropertyDescriptor> methods = Requests();
  methods.insert(
      methods.end(),
      {InstanceMethod<&Connection::Describe>("describe"),
       InstanceMethod<&Connection::GenerateId>("generateId"), InstanceMethod<&Connection::Flush>("flush"),
       InstanceMethod<&Connection::Receive>("receive"), InstanceMethod<&Connection::Filter>("filter"),
       InstanceMethod<&Connection::OpenSink>("openSink"), InstanceMethod<&Connection::Close>("close")});
  return DefineClass(env, "Connection", methods);
}

Connection::Connection(Info info) : ObjectWrap(info) {
  auto [xcb, screen] = Greeting::Unwrap(info[0].As<Napi::Object>())->Take(info.Env());
  xcb_ = std::move(xcb);
  screen_ = screen;
  WidenSocket(xcb_get_file_descriptor(xcb_.get()));
}

Napi::Value Connection::Describe(Info info) {
  xcb_connection_t* xcb = xcb_.get();
  if (!xcb) return info.Env().Undefined();
  const auto lookup = [xcb](xcb_extension_t& extension) {
    const xcb_query_extension_reply_t* data = xcb_get_extension_data(xcb, &extension);
    return data && data->present ? *data : xcb_query_extension_reply_t{};
  };
  const auto shm = lookup(xcb_shm_id), xkb = lookup(xcb_xkb_id);
  const auto xfixes = lookup(xcb_xfixes_id), render = lookup(xcb_render_id);
  if (const int error = xcb_connection_has_error(xcb)) return Fields(info.Env()).Add("error", error);
  extension_events_ = {xkb.first_event, xfixes.first_event};

  const xcb_setup_t* setup = xcb_get_setup(xcb);
  const xcb_screen_t* screen = ScreenAt(setup, screen_);
  return Fields(info.Env())
      .Add("fd", xcb_get_file_descriptor(xcb))
      .Add("address", Napi::BigInt::New(info.Env(), uint64_t{reinterpret_cast<uintptr_t>(xcb)}))
      .Add("isLocal", IsUnixSocket(xcb_get_file_descriptor(xcb)))
      .Add("screen", screen_)
      .Add("root", screen->root)
      .Add("visual", FindVisual(setup, screen))
      .Add("shmOpcode", shm.major_opcode)
      .Add("hasXkb", xkb.present != 0)
      .Add("hasXfixes", xfixes.present != 0)
      .Add("hasRender", render.present != 0);
}

Napi::Value Connection::GenerateId(Info info) { return Napi::Number::New(info.Env(), NewId()); }

bool Connection::IsOverrun() { return overrun_ |= outbox_.size() + replies_.size() > kMostUnanswered; }

// xcb also reads while it writes, and so does EGL. What they read never makes the socket readable again.
int Connection::FlushRequests() {
  if (!xcb_) return 0;
  if (overrun_ || xcb_connection_has_error(xcb_.get())) return kReceive;
  const bool is_written = outbox_.Flush(xcb_.get());
  const bool has_news =
      cut_short_ || xcb_connection_has_error(xcb_.get()) || xcb_total_read(xcb_.get()) != collected_bytes_;
  return (has_news ? kReceive : 0) | (is_written ? 0 : kAwaitRoom);
}

Napi::Value Connection::Flush(Info info) { return Napi::Number::New(info.Env(), FlushRequests()); }

// Reads nothing while anything is undelivered, so a server that floods us is left holding the flood.
void Connection::Collect() {
  if (arrived_ > 0 || !events_.empty()) return;
  xcb_connection_t* xcb = xcb_.get();
  if (xcb_generic_event_t* event = xcb_poll_for_event(xcb)) events_.emplace_back(event, std::free);
  // Asking for a reply that has not come reads the socket again, which may bring anything.
  for (; arrived_ < replies_.size(); arrived_++) {
    void* data = nullptr;
    xcb_generic_error_t* error = nullptr;
    if (!xcb_poll_for_reply(xcb, replies_[arrived_].sequence, &data, &error)) break;
    std::free(error);
    replies_[arrived_].data.reset(data);
  }
  collected_bytes_ = xcb_total_read(xcb);
  while (xcb_generic_event_t* event = xcb_poll_for_queued_event(xcb)) events_.emplace_back(event, std::free);
}

// Delivers events and replies in the order that the server sent them. Any callback may close us.
Napi::Value Connection::Receive(Info info) {
  Napi::Env env = info.Env();
  if (overrun_) return Napi::String::New(env, "overrun");
  if (xcb_) Collect();
  if (!xcb_ || xcb_connection_has_error(xcb_.get())) return Napi::String::New(env, "lost");
  const double deadline = MonotonicTime() + kTurnMs;
  while ((arrived_ > 0 || !events_.empty()) && MonotonicTime() < deadline) {
    Napi::HandleScope scope(env);
    if (arrived_ > 0 && (events_.empty() || static_cast<int32_t>(events_.front()->full_sequence -
                                                                 replies_.front().sequence) >= 0)) {
      const Reply reply = TakeReply();
      if (reply.done) reply.done();
      if (!reply.decode) continue;
      reply.callback.Call({reply.data ? reply.decode(env, reply.data.get()) : env.Undefined()});
    } else {
      const Napi::Value event = DecodeEvent(env, *events_.front(), extension_events_);
      events_.pop_front();
      if (!event.IsUndefined()) info[0].As<Napi::Function>().Call({event});
    }
  }
  cut_short_ = arrived_ > 0 || !events_.empty();
  return env.Undefined();
}

Connection::Reply Connection::TakeReply() {
  Reply reply = std::move(replies_.front());
  replies_.pop_front();
  arrived_--;
  return reply;
}

Napi::Value Connection::Filter(Info info) {
  return Share(info.Env(), std::make_shared<FdFilter>(FdFilter{[this] { return ReceiveForSinks(); }}));
}

Napi::Value Connection::OpenSink(Info info) {
  if (!xcb_) throw Napi::Error::New(info.Env(), "the connection is closed");
  return Share(info.Env(), AddSink(sinks_, std::make_shared<X11Sink>(*this, info[0])));
}

void Connection::RoundTrip(std::function<void()> done) {
  Queue(0, [this, done = std::move(done)] {
    replies_.push_back({xcb_get_input_focus(xcb_.get()).sequence, nullptr, {}, done});
  });
}

bool Connection::ReceiveForSinks() {
  if (!xcb_) return false;
  Collect();
  while (arrived_ > 0 && events_.empty() && replies_.front().done) TakeReply().done();
  return arrived_ == 0 && events_.empty() && !xcb_connection_has_error(xcb_.get());
}

void Connection::Disconnect() {
  CloseSinks(sinks_);
  outbox_.Clear();
  replies_.clear();
  arrived_ = 0;
  events_.clear();
  xcb_.reset();
}

}  // namespace mullion
