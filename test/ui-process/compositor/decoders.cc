// Checks that each instruction set decodes as the baseline does, and reads nothing past the end of a row.
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>

#include "frames/decoding.cc"

using namespace mullion;

// The end of random bytes, with a page after them that cannot be read.
const uint8_t* GuardedEnd() {
  const size_t page = getpagesize();
  auto* bytes = static_cast<uint8_t*>(
      mmap(nullptr, 2 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
  std::generate_n(bytes, page, std::rand);
  mprotect(bytes + page, page, PROT_NONE);
  return bytes + page;
}

int main() {
  const uint8_t* const ends[] = {GuardedEnd(), GuardedEnd(), GuardedEnd()};
  for (const Decoders& set : AvailableDecoders()) {
    int wrong = 0;
    for (const Format format : {kNv12, kYuv420, kYuyv, kRgb565}) {
      for (int width = 1; width <= 300; width++) {
        const int pairs = (width + 1) / 2, height = width % 3 ? 480 : 1080;
        const int first = format == kYuyv ? 4 * pairs : format == kRgb565 ? 2 * width : width;
        const EncodedRow row = {
            {ends[0] - first, ends[1] - (format == kNv12 ? 2 : 1) * pairs, ends[2] - pairs}};
        uint32_t expected[320], actual[320];
        AvailableDecoders().back().find(format, height)(expected, row, 0, width);
        set.find(format, height)(actual, row, 0, width);
        wrong += !std::equal(actual, actual + width, expected);
      }
    }
    std::printf("%s: %d wrong\n", set.instruction_set, wrong);
  }
}
