#include "gles/textures.h"

#include "gles/painter.h"

namespace mullion {
namespace {

// 512 MiB. Surfaces can share one buffer, so a client's own memory does not bound that of its copies.
constexpr int64_t kMostViewPixels = 1 << 27;

}  // namespace

void ThrowIfGlFailed(const std::string& what) {
  if (const GLenum error = glGetError())
    throw std::runtime_error(what + " failed with GL error " + std::to_string(error));
}

void Textures::Import(int buffer, std::unique_ptr<DmabufImage> image) {
  const GLuint texture = CreateTexture();
  image->AttachToTexture();
  imports_[buffer] = {texture, std::move(image)};
  try {
    ThrowIfGlFailed("making a texture of the dma-buf");
  } catch (...) {
    Forget(buffer);
    throw;
  }
}

void Textures::Inherit(Textures& lost) {
  imports_ = std::move(lost.imports_);
  for (auto& [buffer, import] : imports_) import.first = CreateTexture();
}

bool Textures::Forget(int buffer) {
  const auto gone = imports_.extract(buffer);
  if (gone) glDeleteTextures(1, &gone.mapped().first);
  return !gone.empty();
}

void Textures::Prepare(DrawList& list) {
  for (DrawLayer& layer : list.layers) {
    const Buffer& buffer = *layer.picture->buffer();
    if (buffer.kind == Buffer::kShm) layer.source = Upload(layer);
    if (buffer.kind != Buffer::kDmabuf) continue;
    const auto imported = imports_.find(buffer.id);
    if (imported == imports_.end()) throw std::runtime_error("a dma-buf was drawn before it was imported");
    layer.source = imported->second.first;
    // The driver knows a dma-buf's format, and gives its channels in the right order.
    layer.red_first = true;
    // Another process's drawing is certain to show only once the image is attached anew.
    glBindTexture(GL_TEXTURE_2D, layer.source);
    imported->second.second->AttachToTexture();
  }
}

GLuint Textures::Upload(const DrawLayer& layer) {
  const Buffer& buffer = *layer.picture->buffer();
  Copy& copy = copies_.try_emplace(layer.picture.get(), layer.picture).first->second;
  if (!(copy.box == buffer.box) || copy.fourcc != buffer.fourcc) {
    Free(copy);
    copy.box = buffer.box;
    copy.fourcc = buffer.fourcc;
    copy.group = layer.group;
    copy.damage = {buffer.box};
    // A buffer that is too large shows black, and does not cost the other views their frames.
    if (pixels_by_group_[copy.group] + copy.box.area() > kMostViewPixels) return 0;
    pixels_by_group_[copy.group] += copy.box.area();
    copy.texture = CreateTexture();
    glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, copy.box.x2, copy.box.y2);
    if (glGetError()) Free(copy);
  }
  if (!copy.texture || copy.damage.empty()) return copy.texture;
  const PixelRows rows = layer.picture->Rows();
  glBindTexture(GL_TEXTURE_2D, copy.texture);
  glPixelStorei(GL_UNPACK_ROW_LENGTH, rows.stride);
  for (const Box& damaged : Simplify(std::exchange(copy.damage, {}), kMostPictureDamage)) {
    const Box box = damaged & copy.box;
    if (box.empty()) continue;
    glTexSubImage2D(GL_TEXTURE_2D, 0, box.x1, box.y1, box.width(), box.height(), GL_RGBA, GL_UNSIGNED_BYTE,
                    rows.data + box.y1 * rows.stride + box.x1);
  }
  ThrowIfGlFailed("uploading pixels");
  return copy.texture;
}

void Textures::Free(Copy& copy) {
  if (!copy.texture) return;
  glDeleteTextures(1, &copy.texture);
  copy.texture = 0;
  if (!(pixels_by_group_[copy.group] -= copy.box.area())) pixels_by_group_.erase(copy.group);
}

void Textures::Sweep() {
  for (auto entry = copies_.begin(); entry != copies_.end();) {
    if (entry->first->shown > 0) {
      ++entry;
    } else {
      Free(entry->second);
      entry = copies_.erase(entry);
    }
  }
}

}  // namespace mullion
