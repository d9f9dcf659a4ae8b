#pragma once

#include <GLES3/gl3.h>

#include <map>

#include "egl/dmabuf-image.h"
#include "frames/draw-list.h"

namespace mullion {

// The texture behind each layer, in the current context. They end with that context.
class Textures {
 public:
  // Makes a dma-buf drawable, until `Forget`.
  void Import(int buffer, std::unique_ptr<DmabufImage> image);
  // Takes over the dma-bufs of a context that was lost. Their images belong to the display, and remain.
  void Inherit(Textures& lost);
  // Returns whether it was imported.
  bool Forget(int buffer);
  // Brings the textures of a list's layers up to date, and names each as its layer's `source`.
  void Prepare(DrawList& list);
  // Frees the copies of pictures that no host shows.
  void Sweep();

 private:
  // The copy of a picture's shared memory. It outlives each buffer, so that only damage is uploaded.
  struct Copy : Picture::Reader {
    using Reader::Reader;

    // GL reads black from texture zero.
    GLuint texture = 0;
    Box box = {};
    uint32_t fourcc = 0;
    // Whose allowance it uses.
    int group = 0;
  };

  GLuint Upload(const DrawLayer& layer);
  void Free(Copy& copy);

  std::map<const Picture*, Copy> copies_;
  std::map<int, int64_t> pixels_by_group_;
  std::map<int, std::pair<GLuint, std::unique_ptr<DmabufImage>>> imports_;
};

void ThrowIfGlFailed(const std::string& what);

}  // namespace mullion
