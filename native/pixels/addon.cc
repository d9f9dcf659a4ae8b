#include <napi.h>

#include "common/dmabuf-reads.h"
#include "common/shared.h"
#include "pixels/compose.h"
#include "pixels/frame-export.h"
#include "pixels/reduce.h"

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
  exports["reorderOpaque"] = Napi::Function::New<ReorderOpaque>(env);
  ExportFrameExport(env, exports);
  return exports;
}

}  // namespace
}  // namespace mullion

using mullion::Init;
NODE_API_MODULE(pixels, Init)
