// libwayland-server. Requests are collected in a Batch and handled by JavaScript afterwards, so the
// objects that they create are made here, at once: the next request may already name them. The requests that
// make up a frame go to their Surface instead.
#include <wayland-client-protocol.h>
#include <wayland-server-protocol.h>

#include <algorithm>
#include <cstdarg>
#include <memory>
#include <utility>

#include "common/bind.h"
#include "common/errno-error.h"
#include "common/fd-filter.h"
#include "wayland/intake.h"
#include "wayland/interfaces.h"
#include "wayland/marshal.h"
#include "wayland/message-log.h"
#include "wayland/sides.h"
#include "wayland/surface.h"

namespace mullion {
namespace {

using Info = const Napi::CallbackInfo&;

// Records with handle zero come from the server itself.
enum ServerNotice { kBound, kClientGone, kExhausted, kFrameNotices, kHandled, kOverran, kTablesGrew };

// wp_presentation.feedback
constexpr uint32_t kFeedbackRequest = 1;

// libwayland makes registries by itself, out of sight of the limit that JavaScript puts on objects.
constexpr int kMostRegistries = 4096;
// What libwayland keeps for a registry, and for each id up to the highest that a client has used.
constexpr int64_t kRegistryBytes = 256, kIdBytes = 16;
// JavaScript hears of those in steps.
constexpr int32_t kTableStep = 1 << 16;
constexpr int kMostAudiences = 7;

class Server : public Napi::ObjectWrap<Server>, Surface::Owner {
 public:
  static Napi::Function Class(Napi::Env env) {
    return DefineClass(env, "Server",
                       {InstanceMethod<&Server::Descriptor>("fd"),
                        InstanceMethod<&Server::Dispatch>("dispatch"),
                        InstanceMethod<&Server::Flush>("flush"),
                        InstanceMethod<&Server::AddGlobal>("addGlobal"),
                        InstanceMethod<&Server::WithdrawGlobal>("withdrawGlobal"),
                        InstanceMethod<&Server::DestroyGlobal>("destroyGlobal"),
                        InstanceMethod<&Server::Admit>("admit"),
                        InstanceMethod<&Server::AddClient>("addClient"),
                        InstanceMethod<&Server::DescribeClient>("describeClient"),
                        InstanceMethod<&Server::DestroyClient>("destroyClient"),
                        InstanceMethod<&Server::LogMessages>("logClient"),
                        InstanceMethod<&Server::CreateResource>("createResource"),
                        InstanceMethod<&Server::DestroyResource>("destroyResource"),
                        InstanceMethod<&Server::ResourceId>("resourceId"),
                        InstanceMethod<&Server::Send>("send"),
                        InstanceMethod<&Server::PostError>("postError"),
                        InstanceMethod<&Server::Filter>("filter"),
                        InstanceMethod<&Server::ServeSurface>("serveSurface"),
                        InstanceMethod<&Server::ServeBuffer>("serveBuffer"),
                        InstanceMethod<&Server::CloseFromScript>("close")});
  }

  explicit Server(Info info)
      : ObjectWrap(info), interfaces_(Interfaces::Of(info.Env())), batch_(info[0].As<Napi::Function>()) {
    display_ = wl_display_create();
    if (!display_) throw ErrnoError(info.Env(), "wl_display_create");
    logger_ = wl_display_add_protocol_logger(display_, OnMessage, this);
    wl_display_set_global_filter(display_, IsVisible, this);
  }

  ~Server() { Close(); }

 private:
  // How many objects a client has, and how many it may have. JavaScript counts in the same array.
  using Allowance = std::shared_ptr<int32_t[]>;

  struct Resource {
    wl_resource* resource;
    const wl_interface* interface;
    Server* server;
    Handle handle;
    // JavaScript has given a wl_surface or a wl_buffer one of these.
    std::shared_ptr<Surface> surface = {};
    std::shared_ptr<Buffer> buffer = {};
    // Set for an object that JavaScript never sees, which is counted here.
    Allowance allowance = {};
  };

  struct Client {
    wl_listener destroyed;  // First, so that the listener's address is the Client's.
    wl_client* client;
    Server* server;
    Handle handle;
    int registries;
    char error[160];
    // Those that it belongs to. Zero fills the places that are free, and is the audience of everyone.
    int32_t audiences[kMostAudiences + 1];
    Allowance allowance;
    std::shared_ptr<Intake> intake;
    uint32_t highest_id = 0;
    int64_t table_bytes = 0;
  };

  // Has the events of surfaces and buffers sent, although no JavaScript runs.
  struct Flusher {
    Server* server;
    bool queued = false;

    void Run() {
      if (server) server->FlushFrames();
    }
  };

  struct Global {
    Server* server;
    const wl_interface* interface;
    int32_t audience;
    Handle handle;
    wl_global* global;
  };

  static Resource& ResourceOf(void* resource) {
    return *static_cast<Resource*>(wl_resource_get_user_data(static_cast<wl_resource*>(resource)));
  }

  static Client* ClientOf(wl_client* client) {
    return reinterpret_cast<Client*>(wl_client_get_destroy_listener(client, OnClientDestroyed));
  }

  Handle Adopt(wl_client* client, const wl_interface* interface, int version, uint32_t id) {
    wl_resource* resource = wl_resource_create(client, interface, version, id);
    if (!resource) {
      wl_client_post_no_memory(client);
      return 0;
    }
    const Handle handle = resources_.Add({resource, interface, this, 0});
    Resource* entry = resources_.Find(handle);
    entry->handle = handle;
    wl_resource_set_dispatcher(resource, OnRequest, this, entry, [](wl_resource* destroyed) {
      const Resource gone = ResourceOf(destroyed);
      gone.server->resources_.Remove(gone.handle);
      if (gone.buffer) gone.buffer->on_release = nullptr;
      if (gone.surface) gone.surface->Close();
      if (gone.allowance) gone.allowance[0]--;
    });
    return handle;
  }

  static int OnRequest(const void*, void* target, uint32_t opcode, const wl_message* message,
                       wl_argument* args) {
    const Resource& self = ResourceOf(target);
    Server& server = *self.server;
    wl_client* client = wl_resource_get_client(self.resource);
    uint32_t new_id = 0;
    server.batch_.Begin(self.handle, opcode);
    server.batch_.AddArguments(
        *message, args, [](wl_object* object) { return object ? ResourceOf(object).handle : 0; },
        [&](int i) {
          new_id = args[i].n;
          return server.Adopt(client, message->types[i], wl_resource_get_version(self.resource), new_id);
        });
    const bool is_surface = !std::strcmp(self.interface->name, "wl_surface");
    const bool of_frame =
        is_surface || (opcode == kFeedbackRequest && !std::strcmp(self.interface->name, "wp_presentation"));
    // JavaScript may run from here on, and destroy the resource.
    server.batch_.TakeLast(server.request_);
    server.BeginRun(*ClientOf(client));
    if (of_frame)
      server.HandleFrameRequest(is_surface, client);
    else
      server.batch_.Append(server.request_);
    server.Charge(*ClientOf(client), new_id);
    return 0;
  }

  // The requests before this one are handled first, if they are another client's and so on its time.
  void BeginRun(const Client& client) {
    if (running_ == client.intake) return;
    if (running_) Deliver();
    EndRun();
    running_ = client.intake;
    running_->BeginRun();
  }

  void EndRun() {
    if (running_) std::exchange(running_, nullptr)->EndRun();
  }

  // Follows each request.
  void Charge(Client& client, uint32_t new_id) {
    client.highest_id = std::max(client.highest_id, new_id);
    if (client.highest_id * kIdBytes + client.registries * kRegistryBytes > client.table_bytes + kTableStep) {
      client.table_bytes += kTableStep;
      Tell(kTablesGrew, client);
      batch_.Add(kTableStep);
    }
    if (!client.intake->CountRequest()) return;
    Deliver();
    if (!client.intake->Overruns(turn_)) return;
    Tell(kOverran, client);
    batch_.Add(TimeShare::kLongestTurn);
    Deliver();
  }

  void Tell(ServerNotice notice, const Client& client) {
    batch_.Begin(0, notice);
    batch_.Add(client.handle);
  }

  static bool IsVisible(const wl_client* asking, const wl_global* global, void*) {
    const Client* client = ClientOf(const_cast<wl_client*>(asking));
    const int32_t audience = static_cast<Global*>(wl_global_get_user_data(global))->audience;
    return client && std::count(std::begin(client->audiences), std::end(client->audiences), audience) > 0;
  }

  // Puts `request_` in the batch if JavaScript must see it.
  void HandleFrameRequest(bool is_surface, wl_client* client) {
    // Earlier requests may make, change or destroy what this one names.
    Deliver();
    const int32_t* arguments = request_.arguments();
    const Resource* target = resources_.Find(is_surface ? request_.handle() : arguments[0]);
    const bool names_buffer = is_surface && request_.opcode() == WL_SURFACE_ATTACH && arguments[0];
    if (!target || (names_buffer && !resources_.Find(arguments[0]))) {
      return wl_resource_post_error(wl_client_get_object(client, 1), WL_DISPLAY_ERROR_INVALID_OBJECT,
                                    "a request for a surface uses a destroyed object");
    }
    Surface* surface = target->surface.get();
    if (surface && !is_surface) return surface->Feedback(Count(arguments[1], client));
    if (!surface || !Handles(*surface, client)) return batch_.Append(request_);
    // A subscriber must see each buffer before the next commit replaces it.
    if (HasNotices()) batch_.Begin(0, kFrameNotices);
  }

  bool Handles(Surface& surface, wl_client* client) {
    const int32_t* arguments = request_.arguments();
    switch (request_.opcode()) {
      case WL_SURFACE_ATTACH:
        return surface.Attach(arguments[0], arguments[1] || arguments[2]);
      case WL_SURFACE_DAMAGE:
      case WL_SURFACE_DAMAGE_BUFFER:
        return surface.Damage(arguments, request_.opcode() == WL_SURFACE_DAMAGE_BUFFER), true;
      case WL_SURFACE_FRAME:
        return surface.Frame(Count(arguments[0], client)), true;
      case WL_SURFACE_SET_BUFFER_SCALE:
      case WL_SURFACE_SET_BUFFER_TRANSFORM:
        return surface.Repeats(request_.opcode() == WL_SURFACE_SET_BUFFER_SCALE, arguments[0]);
      case WL_SURFACE_COMMIT:
        return surface.Commit();
      default:
        return false;
    }
  }

  Handle Count(Handle handle, wl_client* owner) {
    Resource* created = resources_.Find(handle);
    const Client* client = ClientOf(owner);
    if (!created || !client) return 0;
    created->allowance = client->allowance;
    if (++client->allowance[0] > client->allowance[1]) Tell(kExhausted, *client);
    return handle;
  }

  bool HasNotices() const { return loop_ && loop_->HasNotices(); }

  void Deliver() {
    owes_handled_ |= !batch_.empty();
    batch_.Deliver();
  }

  // Ends a run of requests. JavaScript answers them together.
  void DeliverLast() {
    if (HasNotices()) batch_.Begin(0, kFrameNotices);
    if (!std::exchange(owes_handled_, false) && batch_.empty()) return;
    batch_.Begin(0, kHandled);
    batch_.Deliver();
  }

  wl_resource* FindResource(Handle handle) override {
    const Resource* entry = resources_.Find(handle);
    return entry ? entry->resource : nullptr;
  }

  std::shared_ptr<Buffer> FindBuffer(Handle handle) override {
    const Resource* entry = resources_.Find(handle);
    return entry ? entry->buffer : nullptr;
  }

  wl_event_loop* EventLoop() override { return wl_display_get_event_loop(display_); }
  void FlushSoon() override { loop_->Defer(flusher_, &Flusher::Run, flusher_->queued); }

  // A flush may find that a client is gone.
  void FlushFrames() {
    wl_display_flush_clients(display_);
    if (!batch_.empty()) loop_->Notify(id_, Notice::kUnread);
  }

  static void OnBind(wl_client* client, void* data, uint32_t version, uint32_t id) {
    const Global& global = *static_cast<Global*>(data);
    const Handle handle = global.server->Adopt(client, global.interface, version, id);
    if (!handle) return;
    Server& server = *global.server;
    const Handle bound = global.handle;
    server.BeginRun(*ClientOf(client));
    server.Tell(kBound, *ClientOf(client));
    for (const int32_t word : {bound, handle, int32_t(version)}) server.batch_.Add(word);
    server.Charge(*ClientOf(client), id);
  }

  // Watches wl_display, which libwayland implements by itself.
  static void OnMessage(void* data, wl_protocol_logger_type type, const wl_protocol_logger_message* message) {
    if (wl_resource_get_id(message->resource) != 1) return;
    Server& server = *static_cast<Server*>(data);
    if (type == WL_PROTOCOL_LOGGER_REQUEST) server.answered_ = true;
    Client* client = ClientOf(wl_resource_get_client(message->resource));
    if (!client) return;
    const bool first = message->message_opcode == 0;
    if (type == WL_PROTOCOL_LOGGER_EVENT) {
      if (first) std::snprintf(client->error, sizeof client->error, "%s", message->arguments[2].s);
      return;
    }
    server.ran_script_ |= server.owes_handled_ || !server.batch_.empty() || server.HasNotices();
    server.BeginRun(*client);
    // The answer to a sync must follow the answers to everything before it.
    if (first)
      server.DeliverLast();
    else if (++client->registries > kMostRegistries)
      wl_client_post_no_memory(client->client);
    server.Charge(*client, message->arguments[0].n);
  }

  static void OnClientDestroyed(wl_listener* listener, void*) {
    const Client client = *reinterpret_cast<Client*>(listener);
    Batch& batch = client.server->batch_;
    client.intake->Close();
    client.server->Tell(kClientGone, client);
    batch.AddString(client.error[0] ? client.error : nullptr);
    client.server->clients_.Remove(client.handle);
  }

  wl_display* Display(Info info) {
    if (!display_) throw Napi::Error::New(info.Env(), "the Wayland server is closed");
    return display_;
  }

  Napi::Value Descriptor(Info info) {
    return Napi::Number::New(info.Env(), wl_event_loop_get_fd(wl_display_get_event_loop(Display(info))));
  }

  void Dispatch(Info info) {
    turn_++;
    wl_event_loop_dispatch(wl_display_get_event_loop(Display(info)), 0);
  }

  Napi::Value Filter(Info info) {
    return Share(info.Env(), std::make_shared<FdFilter>(FdFilter{[this] {
                   if (!display_) return true;
                   turn_++;
                   wl_event_loop_dispatch(EventLoop(), 0);
                   if (owes_handled_ || !batch_.empty() || std::exchange(ran_script_, false)) return false;
                   if (std::exchange(answered_, false)) wl_display_flush_clients(display_);
                   EndRun();
                   return batch_.empty();
                 }}));
  }

  void Flush(Info info) {
    DeliverLast();
    wl_display_flush_clients(Display(info));
    DeliverLast();
    EndRun();
  }

  // Arguments: the wl_surface, its picture, and the id under which the frame loop knows this server.
  Napi::Value ServeSurface(Info info) {
    const auto surface = std::make_shared<Surface>(static_cast<Owner&>(*this), Shared<Picture>(info[1]));
    loop_ = surface->picture().loop;
    id_ = info[2].As<Napi::Number>();
    if (Resource* entry = resources_.Find(info[0]))
      entry->surface = surface;
    else
      surface->Close();
    return Share(info.Env(), surface);
  }

  void ServeBuffer(Info info) {
    Resource* entry = resources_.Find(info[0]);
    if (!entry) return;
    entry->buffer = Shared<Buffer>(info[1]);
    loop_ = entry->buffer->loop;
    entry->buffer->on_release = [this, resource = entry->resource] {
      wl_buffer_send_release(resource);
      FlushSoon();
    };
  }

  Napi::Value AddGlobal(Info info) {
    wl_display* display = Display(info);
    const Handle handle =
        globals_.Add({this, &interfaces_->At(info[0]), info[1].As<Napi::Number>(), 0, nullptr});
    Global& entry = *globals_.Find(handle);
    entry.handle = handle;
    entry.global = wl_global_create(display, entry.interface, entry.interface->version, &entry, OnBind);
    if (!entry.global) throw ErrnoError(info.Env(), "wl_global_create");
    return Napi::Number::New(info.Env(), handle);
  }

  void WithdrawGlobal(Info info) {
    if (const Global* entry = display_ ? globals_.Find(info[0]) : nullptr) wl_global_remove(entry->global);
  }

  void DestroyGlobal(Info info) {
    const Global* entry = display_ ? globals_.Find(info[0]) : nullptr;
    if (!entry) return;
    wl_global_destroy(entry->global);
    globals_.Remove(Handle(entry->handle));
  }

  void Admit(Info info) {
    Client* client = clients_.Find(info[0]);
    if (!client) return;
    int32_t* place = std::find(client->audiences, client->audiences + kMostAudiences, 0);
    if (place == client->audiences + kMostAudiences)
      throw Napi::Error::New(info.Env(), "the client belongs to too many audiences");
    *place = info[1].As<Napi::Number>();
  }

  Napi::Value AddClient(Info info) {
    wl_client* created = wl_client_create(Display(info), info[0].As<Napi::Number>());
    if (!created) throw ErrnoError(info.Env(), "wl_client_create");
    auto counts = info[1].As<Napi::Int32Array>();
    const auto kept = std::make_shared<Napi::Reference<Napi::Int32Array>>(Napi::Persistent(counts));
    const auto intake = std::make_shared<Intake>(created, Shared<TimeShare>(info[2]));
    const Handle handle =
        clients_.Add({{{}, OnClientDestroyed}, created, this, 0, 0, {}, {}, {kept, counts.Data()}, intake});
    Client* client = clients_.Find(handle);
    client->handle = handle;
    wl_client_add_destroy_listener(created, &client->destroyed);
    return Napi::Number::New(info.Env(), handle);
  }

  Napi::Value DescribeClient(Info info) {
    const Client* client = clients_.Find(info[0]);
    if (!client) return info.Env().Undefined();
    pid_t pid = 0;
    wl_client_get_credentials(client->client, &pid, nullptr, nullptr);
    auto description = Napi::Object::New(info.Env());
    description["pid"] = pid;
    description["fd"] = wl_client_get_fd(client->client);
    return description;
  }

  void LogMessages(Info info) {
    if (const Client* client = clients_.Find(info[0]))
      LogClient(client->client, client->handle, info[1].As<Napi::Object>(), owes_handled_);
  }

  void DestroyClient(Info info) {
    if (const Client* client = clients_.Find(info[0])) wl_client_destroy(client->client);
  }

  Napi::Value CreateResource(Info info) {
    const Client* client = clients_.Find(info[0]);
    const int version = info[2].As<Napi::Number>();
    return Napi::Number::New(info.Env(),
                             client ? Adopt(client->client, &interfaces_->At(info[1]), version, 0) : 0);
  }

  void DestroyResource(Info info) {
    if (const Resource* entry = resources_.Find(info[0])) wl_resource_destroy(entry->resource);
  }

  Napi::Value ResourceId(Info info) {
    const Resource* entry = resources_.Find(info[0]);
    return Napi::Number::New(info.Env(), entry ? wl_resource_get_id(entry->resource) : 0);
  }

  void Send(Info info) {
    const Resource* entry = resources_.Find(info[0]);
    if (!entry) return;
    const wl_message& message = MessageAt(entry->interface->events, entry->interface->event_count, info[1]);
    Arguments arguments(message, info, 2, [&](Handle handle) {
      const Resource* object = resources_.Find(handle);
      return object ? object->resource : nullptr;
    });
    if (!arguments.complete()) return;
    wl_resource_post_event_array(entry->resource, &message - entry->interface->events, arguments.values());
  }

  // Arguments: client, resource (the client's wl_display if there is none), code, text.
  void PostError(Info info) {
    const Client* client = clients_.Find(info[0]);
    if (!client) return;
    const Resource* entry = resources_.Find(info[1]);
    const std::string text = info[3].As<Napi::String>();
    wl_resource_post_error(entry ? entry->resource : wl_client_get_object(client->client, 1),
                           info[2].As<Napi::Number>().Uint32Value(), "%s", text.c_str());
  }

  void CloseFromScript(Info) { Close(); }

  void Close() {
    if (!display_) return;
    batch_.Close();
    flusher_->server = nullptr;
    wl_display_destroy_clients(display_);
    wl_protocol_logger_destroy(logger_);
    wl_display_destroy(std::exchange(display_, nullptr));
  }

  std::shared_ptr<const Interfaces> interfaces_;
  Batch batch_;
  wl_display* display_ = nullptr;
  wl_protocol_logger* logger_ = nullptr;
  HandleTable<Resource> resources_;
  HandleTable<Client> clients_;
  HandleTable<Global> globals_;
  Batch::Record request_;
  // The client whose requests are being handled, and a count of the times that clients were read.
  std::shared_ptr<Intake> running_;
  uint64_t turn_ = 0;
  std::shared_ptr<FrameLoop> loop_;
  int id_ = 0;
  const std::shared_ptr<Flusher> flusher_ = std::make_shared<Flusher>(Flusher{this});
  // JavaScript has handled requests, and has yet to hear that no more follow.
  bool owes_handled_ = false;
  // JavaScript has run from the filter, so Node must have a turn to run what it queued.
  bool ran_script_ = false;
  // libwayland has answered a request by itself.
  bool answered_ = false;
};

}  // namespace

void ExportSurface(Napi::Object exports) {
  Bind(exports, "setAttended", &Surface::SetAttended);
  Bind(exports, "pendingBuffer", &Surface::PendingBuffer);
  Bind(exports, "hold", &Surface::Hold);
  Bind(exports, "merge", &Surface::Merge);
  Bind(exports, "apply", &Surface::Apply);
  Bind(exports, "abandon", &Surface::Abandon);
  Bind(exports, "wantsFrame", &Surface::WantsFrame);
  Bind(exports, "setOutputs", &Surface::SetOutputs);
  Bind(exports, "setClock", &Surface::SetClock);
  Bind(exports, "setSpareBuffers", &Surface::SetSpareBuffers);
}

Napi::Function ServerClass(Napi::Env env) {
  // What libwayland would print about a client reaches JavaScript as that client's error instead.
  wl_log_set_handler_server([](const char*, va_list) {});
  return Server::Class(env);
}

}  // namespace mullion
