// Each loop is written once, on the compiler's vector types, and compiled for each instruction set.
// Vectors go by reference, because how they are passed by value depends on the instruction set.
#include "pixels/rows.h"

#include <algorithm>
#include <cstring>

#include "pixels/warp-loops.h"

namespace mullion {
namespace {

constexpr uint32_t kOpaque = 0xff000000;

template <int kBytes>
struct Loops {
  typedef uint32_t Pixels __attribute__((vector_size(kBytes)));
  // Two channels of each pixel, with room for a product.
  typedef uint16_t Channels __attribute__((vector_size(kBytes)));
  static constexpr int kLanes = kBytes / 4;
  static constexpr int kBlock = 128;

  // Runs `step` over up to three rows, a vector at a time.
  template <class Step>
  static ALWAYS_INLINE void Run(const Step& step, uint32_t* out, const uint32_t* a, const uint32_t* b,
                                const uint32_t* c, int count) {
    const auto advance = [&](int at, size_t bytes) __attribute__((always_inline)) {
      Pixels first = {}, second = {}, third = {};
      if (Step::kRows > 0) std::memcpy(&first, a + at, bytes);
      if (Step::kRows > 1) std::memcpy(&second, b + at, bytes);
      if (Step::kRows > 2) std::memcpy(&third, c + at, bytes);
      step(first, second, third);
      std::memcpy(out + at, &first, bytes);
    };
    int at = 0;
    for (; at + kLanes <= count; at += kLanes) advance(at, kBytes);
    for (; at < count; at++) advance(at, 4);
  }

  static ALWAYS_INLINE void SwapRedAndBlue(Pixels& pixels) {
    const Pixels both = pixels & 0x00ff00ff;
    pixels = (pixels & 0xff00ff00) | both << 16 | both >> 16;
  }

  // channels * factor / 255, rounded to the nearest.
  static ALWAYS_INLINE void Scale(Channels& channels, const Channels& factor) {
    const Channels product = channels * factor + 128;
    channels = (product + (product >> 8)) >> 8;
  }

  // The sum saturates, since a client's colour may exceed its alpha.
  static ALWAYS_INLINE void Add(Channels& channels, const Channels& other) {
    const Channels sum = channels + other;
    channels = (sum | -(sum >> 8)) & 255;
  }

  struct Fill {
    static constexpr int kRows = 0;
    uint32_t value;
    ALWAYS_INLINE void operator()(Pixels& out, const Pixels&, const Pixels&) const { out = Pixels{} + value; }
  };

  template <bool kRedFirst>
  struct Copy {
    static constexpr int kRows = 1;
    ALWAYS_INLINE void operator()(Pixels& source, const Pixels&, const Pixels&) const {
      if (kRedFirst) SwapRedAndBlue(source);
      source |= kOpaque;
    }
  };

  template <bool kRedFirst, bool kFaded>
  struct Blend {
    static constexpr int kRows = 2;
    uint32_t alpha_mask;
    uint16_t opacity;
    ALWAYS_INLINE void operator()(Pixels& source, const Pixels& below, const Pixels&) const {
      if (kRedFirst) SwapRedAndBlue(source);
      source |= alpha_mask;
      Channels even = Channels(source) & 255, odd = Channels(source) >> 8;
      if (kFaded) {
        Scale(even, Channels{} + opacity);
        Scale(odd, Channels{} + opacity);
      }
      const Pixels alpha = Pixels(odd) >> 16;
      const Channels rest = Channels(alpha | alpha << 16) ^ 255;
      Channels even_below = Channels(below) & 255, odd_below = Channels(below) >> 8;
      Scale(even_below, rest);
      Scale(odd_below, rest);
      Add(even, even_below);
      Add(odd, odd_below);
      source = Pixels(even | odd << 8);
    }
  };

  // Most of a page that has alpha is wholly opaque, and copying takes a third of the time of blending.
  template <bool kRedFirst>
  static ALWAYS_INLINE void BlendUnfaded(uint32_t* out, const uint32_t* source, const uint32_t* below,
                                         int count, uint32_t alpha_mask) {
    for (int at = 0; at < count; at += kBlock) {
      const int length = std::min(kBlock, count - at);
      if (length == kBlock && IsOpaque(source + at, kBlock)) {
        Run(Copy<kRedFirst>{}, out + at, source + at, nullptr, nullptr, kBlock);
      } else {
        Run(Blend<kRedFirst, false>{alpha_mask, 255}, out + at, source + at, below + at, nullptr, length);
      }
    }
  }

  static ALWAYS_INLINE bool IsOpaque(const uint32_t* pixels, int count) {
    if (pixels[0] < kOpaque) return false;
    Pixels common = ~Pixels{}, next;
    int at = 0;
    for (; at + kLanes <= count; at += kLanes) {
      std::memcpy(&next, pixels + at, kBytes);
      common &= next;
    }
    uint32_t all = kOpaque, lanes[kLanes];
    std::memcpy(lanes, &common, kBytes);
    for (const uint32_t lane : lanes) all &= lane;
    for (; at < count; at++) all &= pixels[at];
    return all == kOpaque;
  }

  struct Mix {
    static constexpr int kRows = 3;
    ALWAYS_INLINE void operator()(Pixels& a, const Pixels& b, const Pixels& weights) const {
      const Channels of_b = Channels(weights), of_a = 256 - of_b;
      const Channels even = (Channels(a) & 255) * of_a + (Channels(b) & 255) * of_b + 128;
      const Channels odd = (Channels(a) >> 8) * of_a + (Channels(b) >> 8) * of_b + 128;
      a = Pixels(even >> 8 | (odd & 0xff00));
    }
  };
};

// A target attribute cannot depend on a template argument, hence the macro.
#define DEFINE_ROW_LOOPS(Name, bytes, attributes)                                                            \
  struct Name : Loops<bytes> {                                                                               \
    attributes static void FillRow(uint32_t* out, uint32_t value, int count) {                               \
      Run(Fill{value}, out, nullptr, nullptr, nullptr, count);                                               \
    }                                                                                                        \
    template <bool kRedFirst>                                                                                \
    attributes static void CopyRow(uint32_t* out, const uint32_t* source, int count) {                       \
      Run(Copy<kRedFirst>{}, out, source, nullptr, nullptr, count);                                          \
    }                                                                                                        \
    template <bool kRedFirst>                                                                                \
    attributes static void BlendRow(uint32_t* out, const uint32_t* source, const uint32_t* below, int count, \
                                    uint32_t alpha_mask, int opacity) {                                      \
      if (opacity == 255) return BlendUnfaded<kRedFirst>(out, source, below, count, alpha_mask);             \
      Run(Blend<kRedFirst, true>{alpha_mask, uint16_t(opacity)}, out, source, below, nullptr, count);        \
    }                                                                                                        \
    attributes static bool IsOpaqueRow(const uint32_t* pixels, int count) {                                  \
      return IsOpaque(pixels, count);                                                                        \
    }                                                                                                        \
    attributes static void MixRow(uint32_t* out, const uint32_t* a, const uint32_t* b,                       \
                                  const uint32_t* weights, int count) {                                      \
      Run(Mix{}, out, a, b, weights, count);                                                                 \
    }                                                                                                        \
    using Warped = WarpLoops<bytes>;                                                                         \
    attributes static void ProjectRow(uint32_t* out, PixelRows source, const Warp& warp, int x, int y,       \
                                      int count) {                                                           \
      Warped::Project(out, source, warp, x, y, count);                                                       \
    }                                                                                                        \
    attributes static void CutRow(uint32_t* out, const uint32_t* source, uint32_t alpha_mask,                \
                                  const Stencil& mask, int x, int y, int count) {                            \
      if (mask.blur_scale > 0)                                                                               \
        return Warped::Cut<Warped::SoftShape>(out, source, alpha_mask, mask, x, y, count);                   \
      Warped::Cut<Warped::SharpShape>(out, source, alpha_mask, mask, x, y, count);                           \
    }                                                                                                        \
    attributes static void AverageRows(uint32_t* out, PixelRows source, int rows, int count) {               \
      Warped::AverageRows(out, source, rows, count);                                                         \
    }                                                                                                        \
    attributes static void HalveRow(uint32_t* pixels, int count, bool round_up) {                            \
      Warped::Halve(pixels, count, round_up);                                                                \
    }                                                                                                        \
  }

template <class Set>
RowLoops Describe(const char* name) {
  return {name,
          Set::FillRow,
          {Set::template CopyRow<false>, Set::template CopyRow<true>},
          {Set::template BlendRow<false>, Set::template BlendRow<true>},
          Set::MixRow,
          Set::IsOpaqueRow,
          Set::ProjectRow,
          Set::CutRow,
          Set::AverageRows,
          Set::HalveRow};
}

DEFINE_ROW_LOOPS(Baseline, 16, );

#if defined(__x86_64__)
DEFINE_ROW_LOOPS(Avx2, 32, __attribute__((target("avx2"))));

std::vector<RowLoops> Detect() {
  if (!__builtin_cpu_supports("avx2")) return {Describe<Baseline>("sse2")};
  return {Describe<Avx2>("avx2"), Describe<Baseline>("sse2")};
}
#elif defined(__ARM_NEON)
std::vector<RowLoops> Detect() { return {Describe<Baseline>("neon")}; }
#else
std::vector<RowLoops> Detect() { return {Describe<Baseline>("portable")}; }
#endif

}  // namespace

const std::vector<RowLoops>& AvailableRowLoops() {
  static const std::vector<RowLoops> loops = Detect();
  return loops;
}

void FillWords(uint32_t* out, uint32_t value, size_t count) {
#if defined(__x86_64__)
  // Unlike vector stores, this does not first read the lines that it replaces.
  asm volatile("rep stosl" : "+D"(out), "+c"(count) : "a"(value) : "memory");
#else
  std::fill_n(out, count, value);
#endif
}

void StraightenRow(uint32_t* pixels, int count) {
  const RowLoops& loops = AvailableRowLoops()[0];
  if (loops.is_opaque(pixels, count)) return loops.copy[true](pixels, pixels, count);
  for (int x = 0; x < count; x++) {
    const uint32_t pixel = pixels[x], alpha = pixel >> 24;
    const auto straight = [=](int shift) {
      return std::min(((pixel >> shift & 255) * 255 + alpha / 2) / alpha, 255u);
    };
    pixels[x] = alpha ? straight(16) | straight(8) << 8 | straight(0) << 16 | alpha << 24 : 0;
  }
}

}  // namespace mullion
