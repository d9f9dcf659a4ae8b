#pragma once

#include <wayland-server-protocol.h>

#include <memory>

#include "wayland/intake.h"
#include "wayland/interfaces.h"
#include "wayland/marshal.h"
#include "wayland/surface.h"
#include "wayland/triage.h"

namespace mullion {

// libwayland-server. server.cc has the calls that JavaScript makes, and requests.cc those of libwayland.
class Server : public Napi::ObjectWrap<Server>, Surface::Owner {
 public:
  using Info = const Napi::CallbackInfo&;

  static Napi::Function Class(Napi::Env env);
  explicit Server(Info info);
  ~Server() { Close(); }

 private:
  // Records with handle zero come from the server itself.
  enum ServerNotice { kBound, kClientGone, kExhausted, kFrameNotices, kHandled, kOverran, kTablesGrew };

  static constexpr int kMostAudiences = 7;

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
    // Its patient requests so far, which for a wl_region are its value.
    Digest history = {};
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
    std::shared_ptr<Settings> settings = std::make_shared<Settings>();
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

  static Resource& ResourceOf(void* resource);
  static Client* ClientOf(wl_client* client);
  Handle Adopt(wl_client* client, const wl_interface* interface, int version, uint32_t id);
  static int OnRequest(const void*, void* target, uint32_t opcode, const wl_message* message,
                       wl_argument* args);
  Urgency UrgencyOf(const wl_message* message) const;
  void Pass(wl_client* client);
  void PassIfNew(wl_client* client, const Digest& value);
  void BeginRun(const Client& client);
  void EndRun();
  void Charge(Client& client, uint32_t new_id);
  void Tell(ServerNotice notice, const Client& client);
  static bool IsVisible(const wl_client* asking, const wl_global* global, void*);
  void HandleFrameRequest(bool is_surface, wl_client* client);
  bool Handles(Surface& surface, wl_client* client);
  Handle Count(Handle handle, wl_client* owner);
  bool HasNotices() const { return loop_ && loop_->HasNotices(); }
  void Deliver();
  void DeliverLast();
  wl_resource* FindResource(Handle handle) override;
  std::shared_ptr<Buffer> FindBuffer(Handle handle) override;
  wl_event_loop* EventLoop() override { return wl_display_get_event_loop(display_); }
  void FlushSoon() override { loop_->Defer(flusher_, &Flusher::Run, flusher_->queued, true); }
  void FlushFrames();
  static void OnBind(wl_client* client, void* data, uint32_t version, uint32_t id);
  static void OnMessage(void* data, wl_protocol_logger_type type, const wl_protocol_logger_message* message);
  static void OnClientDestroyed(wl_listener* listener, void*);

  wl_display* Display(Info info);
  Napi::Value Descriptor(Info info);
  void Dispatch(Info info);
  Napi::Value Filter(Info info);
  void Flush(Info info);
  Napi::Value ServeSurface(Info info);
  void ServeBuffer(Info info);
  void SetUrgency(Info info);
  Napi::Value AddGlobal(Info info);
  void WithdrawGlobal(Info info);
  void DestroyGlobal(Info info);
  void Admit(Info info);
  Napi::Value AddClient(Info info);
  Napi::Value DescribeClient(Info info);
  void LogMessages(Info info);
  void DestroyClient(Info info);
  Napi::Value CreateResource(Info info);
  void DestroyResource(Info info);
  Napi::Value ResourceId(Info info);
  void Send(Info info);
  void PostError(Info info);
  void CloseFromScript(Info) { Close(); }
  void Close();

  std::shared_ptr<const Interfaces> interfaces_;
  Batch batch_;
  wl_display* display_ = nullptr;
  wl_protocol_logger* logger_ = nullptr;
  HandleTable<Resource> resources_;
  HandleTable<Client> clients_;
  HandleTable<Global> globals_;
  std::unordered_map<const wl_message*, Urgency> urgencies_;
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

}  // namespace mullion
