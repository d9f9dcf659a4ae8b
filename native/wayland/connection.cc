// libwayland-client. Events are collected in a Batch and handled by JavaScript afterwards.
#include <wayland-client-core.h>

#include <cstdarg>
#include <memory>
#include <mutex>
#include <system_error>
#include <utility>

#include "common/errno-error.h"
#include "common/fd-filter.h"
#include "common/shared.h"
#include "common/socket-room.h"
#include "wayland/interfaces.h"
#include "wayland/marshal.h"
#include "wayland/pacer.h"
#include "wayland/reader-thread.h"
#include "wayland/sides.h"
#include "wayland/sink.h"

namespace mullion {
namespace {

using Info = const Napi::CallbackInfo&;

// libwayland tells the text of a protocol error only to its log, on whichever thread comes upon it.
std::mutex log_mutex;
char last_log_line[256];

class Connection : public Napi::ObjectWrap<Connection> {
 public:
  static Napi::Function Class(Napi::Env env) {
    return DefineClass(
        env, "Connection",
        {InstanceMethod<&Connection::Dispatch>("dispatch"), InstanceMethod<&Connection::Flush>("flush"),
         InstanceMethod<&Connection::Send>("send"), InstanceMethod<&Connection::Create>("create"),
         InstanceMethod<&Connection::Destroy>("destroy"), InstanceMethod<&Connection::Address>("address"),
         InstanceMethod<&Connection::Failure>("failure"), InstanceMethod<&Connection::Filter>("filter"),
         InstanceMethod<&Connection::ReadInThread>("readInThread"),
         InstanceMethod<&Connection::OpenSink>("openSink"),
         InstanceMethod<&Connection::SetHostScale>("setHostScale"),
         InstanceMethod<&Connection::CloseFromScript>("close")});
  }

  // The wl_display is the first interface of the table, and gets the first handle.
  explicit Connection(Info info)
      : ObjectWrap(info), interfaces_(Interfaces::Of(info.Env())), batch_(info[1].As<Napi::Function>()) {
    display_ = wl_display_connect_to_fd(info[0].As<Napi::Number>());
    if (!display_) throw ErrnoError(info.Env(), "wl_display_connect_to_fd");
    if (info[2].ToBoolean()) pacer_ = std::make_unique<Pacer>(display_);
    WidenSocket(wl_display_get_fd(display_));
    proxies_.Add({reinterpret_cast<wl_proxy*>(display_), &interfaces_->At(Napi::Number::New(info.Env(), 0))});
  }

  ~Connection() { Close(); }

 private:
  struct Proxy {
    wl_proxy* proxy;
    const wl_interface* interface;
  };

  Handle Adopt(wl_proxy* proxy, const wl_interface* interface) {
    if (!proxy) return 0;
    const Handle handle = proxies_.Add({proxy, interface});
    wl_proxy_add_dispatcher(proxy, OnEvent, this, reinterpret_cast<void*>(intptr_t{handle}));
    return handle;
  }

  // EGL makes objects of its own on the same connection. They have no handle.
  Handle HandleOf(void* object) const {
    auto* proxy = static_cast<wl_proxy*>(object);
    if (!proxy || wl_proxy_get_listener(proxy) != this) return 0;
    return reinterpret_cast<intptr_t>(wl_proxy_get_user_data(proxy));
  }

  static int OnEvent(const void* data, void* target, uint32_t opcode, const wl_message* message,
                     wl_argument* args) {
    auto& self = *static_cast<Connection*>(const_cast<void*>(data));
    self.batch_.Begin(self.HandleOf(target), opcode);
    self.batch_.AddArguments(
        *message, args, [&](wl_object* object) { return self.HandleOf(object); },
        [&](int i) { return self.Adopt(reinterpret_cast<wl_proxy*>(args[i].o), message->types[i]); });
    return 0;
  }

  // Returns whether the connection still works.
  bool CollectEvents(bool read) {
    bool works = display_ != nullptr;
    if (reader_) {
      reader_->ClearNews();
    } else if (works && read) {
      while (works && wl_display_prepare_read(display_) != 0)
        works = wl_display_dispatch_pending(display_) >= 0;
      works = works && wl_display_read_events(display_) == 0;
      if (pacer_) pacer_->HasRead();
    }
    return works && wl_display_dispatch_pending(display_) >= 0;
  }

  // Reads what has arrived, if asked to, and delivers it. Returns whether the connection still works.
  Napi::Value Dispatch(Info info) {
    const bool works = CollectEvents(info[0].ToBoolean());
    batch_.Deliver();
    return Napi::Boolean::New(info.Env(), works);
  }

  Napi::Value ReadInThread(Info info) {
    if (!display_) throw Napi::Error::New(info.Env(), "the connection is closed");
    try {
      if (!reader_) reader_ = std::make_unique<ReaderThread>(display_);
    } catch (const std::system_error& error) {
      throw Napi::Error::New(info.Env(), error.what());
    }
    return Napi::Number::New(info.Env(), reader_->news());
  }

  // Sinks have listeners of their own, so their events leave nothing in the batch.
  Napi::Value Filter(Info info) {
    const auto filter = [this] { return CollectEvents(true) && batch_.empty(); };
    return Share(info.Env(), std::make_shared<FdFilter>(FdFilter{filter}));
  }

  Napi::Value OpenSink(Info info) {
    if (!display_) throw Napi::Error::New(info.Env(), "the connection is closed");
    const auto sink = std::make_shared<WaylandSink>(info[0], &interfaces_->At(info[1]));
    return Share(info.Env(), AddSink(sinks_, sink));
  }

  void SetHostScale(Info info) {
    std::static_pointer_cast<WaylandSink>(Shared<FrameSink>(info[0]))->host_scale =
        info[1].As<Napi::Number>();
  }

  // Returns whether some of it must wait for room in the socket.
  Napi::Value Flush(Info info) {
    const bool full =
        display_ && wl_display_flush(display_) < 0 && errno == EAGAIN && !wl_display_get_error(display_);
    if (pacer_ && !full) pacer_->HasFlushed();
    return Napi::Boolean::New(info.Env(), full);
  }

  // The request's arguments begin at `first`. Returns the object that it creates, if any.
  wl_proxy* Request(Info info, size_t first, const wl_interface* created, uint32_t version) {
    const Proxy* entry = proxies_.Find(info[0]);
    if (!entry) return nullptr;
    const wl_message& message = MessageAt(entry->interface->methods, entry->interface->method_count, info[1]);
    Arguments arguments(message, info, first, [&](Handle handle) {
      const Proxy* object = proxies_.Find(handle);
      return object ? object->proxy : nullptr;
    });
    if (!arguments.complete()) {
      throw Napi::Error::New(info.Env(), std::string(message.name) + " was given a destroyed object");
    }
    if (pacer_) pacer_->BeforeRequest();
    return wl_proxy_marshal_array_flags(entry->proxy, &message - entry->interface->methods, created, version,
                                        0, arguments.values());
  }

  void Send(Info info) { Request(info, 2, nullptr, 0); }

  Napi::Value Create(Info info) {
    const wl_interface* interface = &interfaces_->At(info[2]);
    return Napi::Number::New(info.Env(),
                             Adopt(Request(info, 4, interface, info[3].As<Napi::Number>()), interface));
  }

  void Destroy(Info info) {
    const Proxy* entry = proxies_.Find(info[0]);
    if (!entry || entry->proxy == reinterpret_cast<wl_proxy*>(display_)) return;
    wl_proxy_destroy(entry->proxy);
    proxies_.Remove(info[0].As<Napi::Number>());
  }

  Napi::Value Address(Info info) {
    const Proxy* entry = proxies_.Find(info[0]);
    return Napi::BigInt::New(info.Env(), uint64_t{entry ? reinterpret_cast<uintptr_t>(entry->proxy) : 0});
  }

  Napi::Value Failure(Info info) {
    const int error = display_ ? wl_display_get_error(display_) : 0;
    if (!error) return info.Env().Undefined();
    const wl_interface* interface = nullptr;
    const uint32_t code = wl_display_get_protocol_error(display_, &interface, nullptr);
    const bool from_server = interface || error == EPROTO;
    auto failure = Napi::Object::New(info.Env());
    const std::lock_guard lock(log_mutex);
    failure["message"] = from_server ? last_log_line : std::strerror(error);
    if (from_server) failure["code"] = code;
    if (interface) failure["interface"] = interface->name;
    return failure;
  }

  void CloseFromScript(Info) { Close(); }

  void Close() {
    if (!display_) return;
    reader_.reset();
    pacer_.reset();
    batch_.Close();
    CloseSinks(sinks_);
    for (const auto& [handle, entry] : proxies_.entries()) {
      if (entry.proxy != reinterpret_cast<wl_proxy*>(display_)) wl_proxy_destroy(entry.proxy);
    }
    proxies_.entries().clear();
    wl_display_disconnect(std::exchange(display_, nullptr));
  }

  std::shared_ptr<const Interfaces> interfaces_;
  Batch batch_;
  wl_display* display_ = nullptr;
  std::unique_ptr<ReaderThread> reader_;
  std::unique_ptr<Pacer> pacer_;
  HandleTable<Proxy> proxies_;
  FrameSinks sinks_;
};

}  // namespace

Napi::Function ConnectionClass(Napi::Env env) {
  wl_log_set_handler_client([](const char* format, va_list args) {
    const std::lock_guard lock(log_mutex);
    std::vsnprintf(last_log_line, sizeof last_log_line, format, args);
  });
  return Connection::Class(env);
}

}  // namespace mullion
