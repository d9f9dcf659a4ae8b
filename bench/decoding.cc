// Times the decoders on a 1920x1080 frame, and a memcpy of the result. Prints CPU milliseconds as JSON.
// Each is timed back to back, and at 60 frames a second, since an idle processor's caches go cold.
#include "frames/decoding.cc"

#include <time.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <string>

namespace {

using namespace mullion;

constexpr int kWidth = 1920, kHeight = 1080, kArea = kWidth * kHeight, kFrames = 60;

double CpuMs() {
  timespec now;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return now.tv_sec * 1e3 + now.tv_nsec / 1e6;
}

double MedianMs(const std::function<void(int)>& work, int pause) {
  std::vector<double> times;
  for (int frame = 0; frame < kFrames; frame++) {
    const double start = CpuMs();
    work(frame % 2);
    times.push_back(CpuMs() - start);
    if (pause) usleep(pause);
  }
  std::sort(times.begin(), times.end());
  return times[kFrames / 2];
}

void Report(const char* before, const std::string& name, const std::function<void(int)>& work) {
  std::printf("%s[\"%s\",%f,%f]", before, name.c_str(), MedianMs(work, 0), MedianMs(work, 14000));
}

uint8_t* NewFrame() {
  auto* bytes = static_cast<uint8_t*>(std::aligned_alloc(64, 4 * kArea));
  std::generate_n(bytes, 4 * kArea, std::rand);
  return bytes;
}

}  // namespace

int main() {
  const uint8_t* const sources[] = {NewFrame(), NewFrame()};
  auto* const target = reinterpret_cast<uint32_t*>(NewFrame());
  Report("[", "`memcpy` of the result", [&](int turn) { std::memcpy(target, sources[turn], 4 * kArea); });

  const auto report = [&](const char* name, const Decoders& set, Format format, int stride,
                          int chroma_stride) {
    const RowDecoder decode = set.find(format, kHeight);
    Report(",", std::string(name) + ", " + set.instruction_set, [&](int turn) {
      for (int y = 0; y < kHeight; y++) {
        const uint8_t* chroma = sources[turn] + kArea + y / 2 * chroma_stride;
        decode(target + y * kWidth, {{sources[turn] + y * stride, chroma, chroma + kArea / 4}}, 0, kWidth);
      }
    });
  };
  for (const Decoders& set : AvailableDecoders()) report("NV12", set, kNv12, kWidth, kWidth);
  const Decoders& fastest = AvailableDecoders()[0];
  report("YUV420", fastest, kYuv420, kWidth, kWidth / 2);
  report("YUYV", fastest, kYuyv, 2 * kWidth, 0);
  report("RGB565", fastest, kRgb565, 2 * kWidth, 0);
  std::puts("]");
}
