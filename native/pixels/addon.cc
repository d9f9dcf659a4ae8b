#include <napi.h>

#include "common/dmabuf-reads.h"
#include "common/shared.h"
#include "pixels/compose.h"
#include "pixels/frame-export.h"
#include "pixels/reduce.h"
#include "pixels/resolve.h"

namespace mullion {
namespace {

using Info = const Napi::CallbackInfo&;

class SoftwarePainter : public Painter {
 public:
  explicit SoftwarePainter(const RowLoops& loops) : loops_(loops) {}

  void Paint(DrawList list, PixelRows target) override {
    std::vector<PixelRows> sources;
    DmabufReads reads;
    for (const DrawLayer& layer : list.layers) {
      const Buffer& buffer = *layer.picture->buffer();
      sources.push_back(layer.solid ? PixelRows{} : layer.picture->Rows());
      // A commit is held until its frame is finished. A client that draws on afterwards gets torn pixels.
      if (buffer.kind == Buffer::kDmabuf) reads.Begin(buffer.planes[0].fd, 0);
      if (layer.reduction) sources.back() = Reduce(loops_, *layer.reduction, sources.back());
    }
    Compose(loops_, list, sources, target);
  }

 private:
  const RowLoops& loops_;
};

Napi::Value CreatePainter(Info info) {
  const uint32_t set = info[0].As<Napi::Number>();
  if (set >= AvailableRowLoops().size()) throw Napi::RangeError::New(info.Env(), "no such instruction set");
  return Share<Painter>(info.Env(), std::make_shared<SoftwarePainter>(AvailableRowLoops()[set]));
}

void Straighten(Info info) {
  const int width = info[1].As<Napi::Number>(), height = info[2].As<Napi::Number>();
  const PixelRows rows = UnwrapPixels(info[0], width, height, Access::kWrite);
  for (int y = 0; y < height; y++) StraightenRow(rows.data + y * rows.stride, width);
}

void Fill(Info info) {
  const int width = info[1].As<Napi::Number>(), height = info[2].As<Napi::Number>();
  const PixelRows rows = UnwrapPixels(info[0], width, height, Access::kWrite);
  FillWords(rows.data, info[3].As<Napi::Number>(), rows.stride * (height - 1) + width);
}

void Resolve(Info info) {
  const int width = info[1].As<Napi::Number>(), height = info[2].As<Napi::Number>();
  const PixelRows target = UnwrapPixels(info[0], width, height, Access::kWrite);
  std::array<PixelRows, 4> planes;
  for (uint32_t i = 0; i < planes.size(); i++)
    planes[i] = UnwrapPixels(info[3].As<Napi::Array>().Get(i), width, height, Access::kRead);
  for (int y = 0; y < height; y++) {
    const auto row = [&](int sample) { return planes[sample].data + y * planes[sample].stride; };
    ResolveRow(target.data + y * target.stride, {row(0), row(1), row(2), row(3)}, width);
  }
}

// PNG's filter "up": each row is a byte that says so, and then its differences from the row above.
void FilterUp(Info info) {
  using Bytes = uint8_t __attribute__((vector_size(16), aligned(1), may_alias));
  const auto from = info[0].As<Napi::Uint8Array>();
  auto to = info[1].As<Napi::Uint8Array>();
  const size_t stride = info[2].As<Napi::Number>().Uint32Value(),
               height = stride ? from.ByteLength() / stride : 0;
  if (!height || to.ByteLength() != (stride + 1) * height)
    throw Napi::RangeError::New(info.Env(), "the rows do not fit");
  to[0] = 0;
  std::memcpy(to.Data() + 1, from.Data(), stride);
  for (size_t y = 1; y < height; y++) {
    const uint8_t *row = from.Data() + y * stride, *above = row - stride;
    uint8_t* out = to.Data() + y * (stride + 1);
    *out++ = 2;
    size_t x = 0;
    for (; x + sizeof(Bytes) <= stride; x += sizeof(Bytes))
      *reinterpret_cast<Bytes*>(out + x) =
          *reinterpret_cast<const Bytes*>(row + x) - *reinterpret_cast<const Bytes*>(above + x);
    for (; x < stride; x++) out[x] = row[x] - above[x];
  }
}

Napi::Value ReorderOpaque(Info info) {
  const int width = info[1].As<Napi::Number>(), height = info[2].As<Napi::Number>();
  const PixelRows rows = UnwrapPixels(info[0], width, height, Access::kWrite);
  const bool has_alpha = info[3].As<Napi::Boolean>();
  const RowLoops& loops = AvailableRowLoops()[0];
  const auto row = [&](int y) { return rows.data + y * rows.stride; };
  // Each row is checked just before it is turned, so that the frame passes through the cache once.
  int done = 0;
  for (; done < height && (!has_alpha || loops.is_opaque(row(done), width)); done++) {
    loops.copy[true](row(done), row(done), width);
  }
  if (done < height) {
    for (int y = 0; y < done; y++) loops.copy[true](row(y), row(y), width);
  }
  return Napi::Boolean::New(info.Env(), done == height);
}

Napi::Object Init(Napi::Env env, Napi::Object exports) {
  auto sets = Napi::Array::New(env);
  for (const RowLoops& loops : AvailableRowLoops()) sets[sets.Length()] = loops.instruction_set;
  exports["instructionSets"] = sets;
  exports["createPainter"] = Napi::Function::New<CreatePainter>(env);
  exports["straighten"] = Napi::Function::New<Straighten>(env);
  exports["fill"] = Napi::Function::New<Fill>(env);
  exports["resolve"] = Napi::Function::New<Resolve>(env);
  exports["filterUp"] = Napi::Function::New<FilterUp>(env);
  exports["reorderOpaque"] = Napi::Function::New<ReorderOpaque>(env);
  ExportFrameExport(env, exports);
  return exports;
}

}  // namespace
}  // namespace mullion

using mullion::Init;
NODE_API_MODULE(pixels, Init)
