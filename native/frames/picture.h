#pragma once

#include <cstring>
#include <optional>

#include "frames/decoded-pixels.h"

namespace mullion {

// Past this many boxes, what changed in a picture is rounded up to the one around them all.
inline constexpr size_t kMostPictureDamage = 32;

// One buffer after another: what a surface, or a drawing of the UI process, shows.
class Picture {
 public:
  static constexpr napi_type_tag kTag = {0x6d756c6c696f6e21, 3};

  // Whoever keeps something up to date with a picture: a window's layer, or a texture.
  class Reader {
   public:
    explicit Reader(std::shared_ptr<Picture> source) : picture(std::move(source)) {
      picture->readers_.push_back(this);
    }
    Reader(const Reader&) = delete;
    virtual ~Reader() { Stop(); }
    void Stop() {
      auto& readers = picture->readers_;
      readers.erase(std::remove(readers.begin(), readers.end(), this), readers.end());
    }
    // Follows every commit, even one that changed no pixel.
    virtual void Updated() {}

    const std::shared_ptr<Picture> picture;
    // In buffer pixels. The reader clears it when it has caught up.
    Boxes damage;
  };

  Picture(std::shared_ptr<FrameLoop> loop, int id) : loop(std::move(loop)), id(id) {}

  const std::shared_ptr<Buffer>& buffer() const { return buffer_.get(); }
  // Of a buffer that is mapped. They last until the next update.
  PixelRows Rows() { return buffer()->decoder ? decoded_.CatchUp(*buffer()) : buffer()->Rows(); }

  // With no `attached` the buffer stays, and an empty lock removes it. Damage must lie inside the buffer.
  void Update(std::optional<BufferLock> attached, Boxes damage) {
    if (attached || !damage.empty()) {
      serial_ = loop->NextSerial();
      last_damage_ = damage;
    }
    if (attached) {
      const Buffer* next = attached->get().get();
      const bool alike = next && buffer() && next->HasShapeOf(*buffer());
      if (next && (!alike || next->kind == Buffer::kSolid)) damage = {next->box};
      if (!alike) decoded_ = {};
      dropped_ += !presented_;
      committed_ += next != nullptr;
      presented_ = !next;
      attached_id_ = next ? next->id : 0;
      buffer_ = std::move(*attached);
    }
    for (const Box& box : damage) {
      if (buffer() && buffer()->decoder) decoded_.Damage(box);
      for (Copy& copy : copies_) AddDamage(copy.stale, box, kMostPictureDamage);
      for (Reader* reader : readers_) AddDamage(reader->damage, box, kMostPictureDamage);
    }
    for (Reader* reader : readers_) reader->Updated();
    if (reports_updates_) loop->Notify(id, Notice::kUpdated);
  }

  // For a picture that has no surface. The damage is x, y, width and height of each box.
  void Show(std::shared_ptr<Buffer> shown, const std::vector<int>& numbers) {
    Boxes damage;
    for (size_t i = 0; shown && i + 3 < numbers.size(); i += 4) {
      const int* rect = &numbers[i];
      AddDamage(damage, shown->box & Box{rect[0], rect[1], rect[0] + rect[2], rect[1] + rect[3]},
                kMostPictureDamage);
    }
    Update(BufferLock(std::move(shown)), std::move(damage));
  }

  // Shows a twin of the buffer, whose locks concern nobody.
  void Peek(std::shared_ptr<Buffer> shown) { Update(BufferLock(shown->Twin()), {}); }

  // From now on the pixels move to the first of these that has no lock, before each repaint, so that the
  // client gets its own buffer back.
  void CopyInto(const std::vector<std::shared_ptr<Buffer>>& buffers) {
    copies_.clear();
    for (const auto& copy : buffers) copies_.push_back({copy, {copy->box}});
  }

  // Once for each repaint and not for each commit, which bounds the work that a client can cause.
  void ReleaseEarly() {
    const auto& from = buffer();
    const auto is_shown = [&](const Copy& copy) { return copy.buffer == from; };
    const auto is_free = [](const Copy& copy) { return copy.buffer->Locks() == 0; };
    const auto copy = std::find_if(copies_.begin(), copies_.end(), is_free);
    if (copy == copies_.end() || !from || std::any_of(copies_.begin(), copies_.end(), is_shown)) return;
    const Buffer& to = *copy->buffer;
    if (from->kind != Buffer::kShm || !from->HasShapeOf(to) || from->fourcc != to.fourcc) return;
    const PixelRows source = from->Rows(), target = to.Rows();
    for (const Box& damaged : Simplify(std::exchange(copy->stale, {}), kMostPictureDamage)) {
      const Box box = damaged & to.box;
      for (int y = box.y1; y < box.y2 && !box.empty(); y++) {
        std::memcpy(target.data + y * target.stride + box.x1, source.data + y * source.stride + box.x1,
                    box.width() * 4);
      }
    }
    buffer_ = BufferLock(copy->buffer);
  }

  void MarkPresented() { presented_count_ += !std::exchange(presented_, true); }

  // Lets the client draw its next frame. The time is on the UI process's clock.
  void SendFrame(double time, double interval) {
    if (send_frame && send_frame(time, interval) && reports_frames_) loop->Notify(id, Notice::kFrameSent);
  }

  void ReportUpdates(bool reports) { reports_updates_ = reports; }
  void ReportFrames(bool reports) { reports_frames_ = reports; }
  int BufferId() { return buffer() ? buffer()->id : 0; }
  int AttachedId() { return attached_id_; }
  double Serial() { return serial_; }
  std::vector<double> Counts() { return {committed_, presented_count_, dropped_}; }
  std::vector<int> LastDamage() { return NumbersOf(last_damage_); }

  const std::shared_ptr<FrameLoop> loop;
  const int id;
  // Set by its surface. Returns whether the client was waiting.
  std::function<bool(double time, double interval)> send_frame;
  // How many layers show it on a host.
  int shown = 0;

 private:
  struct Copy {
    std::shared_ptr<Buffer> buffer;
    Boxes stale;
  };

  std::vector<Reader*> readers_;
  BufferLock buffer_;
  std::vector<Copy> copies_;
  DecodedPixels decoded_;
  Boxes last_damage_;
  int attached_id_ = 0;
  double serial_ = 0, committed_ = 0, presented_count_ = 0, dropped_ = 0;
  bool presented_ = true, reports_updates_ = false, reports_frames_ = false;
};

}  // namespace mullion
