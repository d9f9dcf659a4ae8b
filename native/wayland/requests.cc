// What the server does with a request. Requests are collected in a Batch and handled by JavaScript
// afterwards, so the objects that they create are made here, at once: the next request may already name them.
// The requests that make up a frame go to their Surface instead.
#include <wayland-client-protocol.h>

#include <algorithm>
#include <utility>

#include "wayland/server.h"

namespace mullion {
namespace {

// wp_presentation.feedback
constexpr uint32_t kFeedbackRequest = 1;

// libwayland makes registries by itself, out of sight of the limit that JavaScript puts on objects.
constexpr int kMostRegistries = 4096;
// What libwayland keeps for a registry, and for each id up to the highest that a client has used.
constexpr int64_t kRegistryBytes = 256, kIdBytes = 16;
// JavaScript hears of those in steps.
constexpr int32_t kTableStep = 1 << 16;

}  // namespace

Server::Resource& Server::ResourceOf(void* resource) {
  return *static_cast<Resource*>(wl_resource_get_user_data(static_cast<wl_resource*>(resource)));
}

Server::Client* Server::ClientOf(wl_client* client) {
  return reinterpret_cast<Client*>(wl_client_get_destroy_listener(client, OnClientDestroyed));
}

Handle Server::Adopt(wl_client* client, const wl_interface* interface, int version, uint32_t id) {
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

int Server::OnRequest(const void*, void* target, uint32_t opcode, const wl_message* message,
                      wl_argument* args) {
  Resource& self = ResourceOf(target);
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
  const Urgency urgency = server.UrgencyOf(message);
  Digest value;
  if (urgency != Urgency::kUrgent) {
    (urgency == Urgency::kPatient ? self.history : value).Add(opcode, *message, args, [](wl_object* object) {
      return ResourceOf(object).history;
    });
  }
  // JavaScript may run from here on, and destroy the resource.
  server.batch_.TakeLast(server.request_);
  server.BeginRun(*ClientOf(client));
  if (urgency == Urgency::kPatient)
    server.batch_.AppendPatient(server.request_);
  else if (urgency == Urgency::kSetting)
    server.PassIfNew(client, value);
  else if (of_frame)
    server.HandleFrameRequest(is_surface, client);
  else
    server.Pass(client);
  server.Charge(*ClientOf(client), new_id);
  return 0;
}

Urgency Server::UrgencyOf(const wl_message* message) const {
  const auto found = urgencies_.find(message);
  return found == urgencies_.end() ? Urgency::kUrgent : found->second;
}

// Hands `request_` to JavaScript.
void Server::Pass(wl_client* client) {
  ClientOf(client)->settings->Forget();
  batch_.Append(request_);
}

void Server::PassIfNew(wl_client* client, const Digest& value) {
  if (!ClientOf(client)->settings->Repeats(request_.handle(), request_.opcode(), value))
    batch_.Append(request_);
}

// The requests before this one are handled first, if they are another client's and so on its time.
void Server::BeginRun(const Client& client) {
  if (running_ == client.intake) return;
  if (running_) Deliver();
  EndRun();
  running_ = client.intake;
  running_->BeginRun();
}

void Server::EndRun() {
  if (running_) std::exchange(running_, nullptr)->EndRun();
}

// Follows each request.
void Server::Charge(Client& client, uint32_t new_id) {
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

void Server::Tell(ServerNotice notice, const Client& client) {
  batch_.Begin(0, notice);
  batch_.Add(client.handle);
}

bool Server::IsVisible(const wl_client* asking, const wl_global* global, void*) {
  const Client* client = ClientOf(const_cast<wl_client*>(asking));
  const int32_t audience = static_cast<Global*>(wl_global_get_user_data(global))->audience;
  return client && std::count(std::begin(client->audiences), std::end(client->audiences), audience) > 0;
}

// Puts `request_` in the batch if JavaScript must see it.
void Server::HandleFrameRequest(bool is_surface, wl_client* client) {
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
  if (!surface || !Handles(*surface, client)) return Pass(client);
  // A subscriber must see each buffer before the next commit replaces it.
  if (HasNotices()) batch_.Begin(0, kFrameNotices);
}

bool Server::Handles(Surface& surface, wl_client* client) {
  const int32_t* arguments = request_.arguments();
  switch (request_.opcode()) {
    case WL_SURFACE_ATTACH:
      return surface.Attach(arguments[0], arguments[1] || arguments[2]);
    case WL_SURFACE_DAMAGE:
    case WL_SURFACE_DAMAGE_BUFFER:
      return surface.Damage(arguments, request_.opcode() == WL_SURFACE_DAMAGE_BUFFER), true;
    case WL_SURFACE_FRAME:
      return surface.Frame(Count(arguments[0], client)), true;
    case WL_SURFACE_COMMIT:
      return surface.Commit();
    default:
      return false;
  }
}

Handle Server::Count(Handle handle, wl_client* owner) {
  Resource* created = resources_.Find(handle);
  const Client* client = ClientOf(owner);
  if (!created || !client) return 0;
  created->allowance = client->allowance;
  if (++client->allowance[0] > client->allowance[1]) Tell(kExhausted, *client);
  return handle;
}

void Server::Deliver() {
  if (!batch_.pressing()) return;
  owes_handled_ = true;
  batch_.Deliver();
}

// Ends a run of requests. JavaScript answers them together.
void Server::DeliverLast() {
  if (HasNotices()) batch_.Begin(0, kFrameNotices);
  if (!std::exchange(owes_handled_, false) && batch_.empty()) return;
  batch_.Begin(0, kHandled);
  batch_.Deliver();
}

wl_resource* Server::FindResource(Handle handle) {
  const Resource* entry = resources_.Find(handle);
  return entry ? entry->resource : nullptr;
}

std::shared_ptr<Buffer> Server::FindBuffer(Handle handle) {
  const Resource* entry = resources_.Find(handle);
  return entry ? entry->buffer : nullptr;
}

// A flush may find that a client is gone.
void Server::FlushFrames() {
  wl_display_flush_clients(display_);
  if (batch_.pressing()) loop_->Notify(id_, Notice::kUnread);
}

void Server::OnBind(wl_client* client, void* data, uint32_t version, uint32_t id) {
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
void Server::OnMessage(void* data, wl_protocol_logger_type type, const wl_protocol_logger_message* message) {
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

void Server::OnClientDestroyed(wl_listener* listener, void*) {
  const Client client = *reinterpret_cast<Client*>(listener);
  Batch& batch = client.server->batch_;
  client.intake->Close();
  client.server->Tell(kClientGone, client);
  batch.AddString(client.error[0] ? client.error : nullptr);
  client.server->clients_.Remove(client.handle);
}

}  // namespace mullion
