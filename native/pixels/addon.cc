#include <napi.h>

#include "common/dmabuf-reads.h"
#include "pixels/compose.h"

namespace mullion {
namespace {

using Info = const Napi::CallbackInfo&;

void ComposeList(Info info) {
  NumberReader reader(info[0]);
  const DrawList list = ReadDrawList(reader);
  const auto pixels = info[1].As<Napi::Array>();
  std::vector<PixelRows> sources;
  sources.reserve(list.layers.size());
  for (const DrawLayer& layer : list.layers) {
    sources.push_back(layer.solid
                          ? PixelRows{}
                          : UnwrapPixels(pixels[layer.source], layer.width, layer.height, Access::kRead));
  }
  const PixelRows target = UnwrapPixels(info[2], list.width, list.height, Access::kWrite);
  const uint32_t set = info[3].As<Napi::Number>();
  if (set >= AvailableRowLoops().size()) throw Napi::RangeError::New(info.Env(), "no such instruction set");
  const auto dmabufs = info[4].As<Napi::Array>();
  // A commit is held until its frame is finished. A client that draws on afterwards gets torn pixels.
  DmabufReads reads;
  for (uint32_t i = 0; i < dmabufs.Length(); i++) reads.Begin(dmabufs.Get(i).As<Napi::Number>(), 0);
  Compose(AvailableRowLoops()[set], list, sources, target);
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
  exports["compose"] = Napi::Function::New<ComposeList>(env);
  exports["straighten"] = Napi::Function::New<Straighten>(env);
  exports["fill"] = Napi::Function::New<Fill>(env);
  exports["reorderOpaque"] = Napi::Function::New<ReorderOpaque>(env);
  return exports;
}

}  // namespace
}  // namespace mullion

using mullion::Init;
NODE_API_MODULE(pixels, Init)
