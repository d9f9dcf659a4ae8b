// Each decoder is written once, on the compiler's vector types, and compiled for each instruction set. A lane
// of 16 bits stands for two neighbouring pixels, which is what one sample of chroma covers. libyuv would be
// as fast, but it shows the pure blue of BT.709 as 243, and has no YUYV in that matrix. Vectors go by
// reference, because how they are passed by value depends on the instruction set.
#include "frames/decoding.h"

#include <cstring>
#include <utility>

#include "common/vectors.h"

#if defined(__clang__)
#define SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define SHUFFLE(a, b, ...) __builtin_shuffle(a, b, Words{__VA_ARGS__})
#endif

namespace mullion {
namespace {

enum Format : uint32_t { kNv12 = 0x3231564e, kYuv420 = 0x32315559, kYuyv = 0x56595559, kRgb565 = 0x36314752 };

// For limited range, in 64ths.
struct Bt601 {
  static constexpr int16_t kRedV = 102, kGreenU = -25, kGreenV = -52, kBlueU = 129;
};
struct Bt709 {
  static constexpr int16_t kRedV = 115, kGreenU = -14, kGreenV = -34, kBlueU = 135;
};

// wl_shm cannot name a matrix. Players take video above this height for BT.709.
constexpr int kTallestBt601 = 576;

template <int kBytes>
struct Vectors {
  using Words = typename VectorOf<uint16_t, kBytes>::Type;
  using Levels = typename VectorOf<int16_t, kBytes>::Type;
  using Samples = typename VectorOf<uint8_t, kBytes / 2>::Type;
  static constexpr int kLanes = kBytes / 2, kPixels = kBytes;
  using Lanes = std::make_integer_sequence<int, kLanes>;

  // The two halves of a pixel in each lane.
  struct Colors {
    Words blue_green, red_alpha;
  };

  // Reads what there is of `bytes` at `at`, in a row of `length` bytes.
  template <bool kWhole, class Vector>
  static ALWAYS_INLINE void Load(Vector& vector, const uint8_t* row, int at, int length) {
    vector = Vector{};
    const int bytes = kWhole || length - at > int(sizeof vector) ? sizeof vector : length - at;
    if (bytes > 0) std::memcpy(&vector, row + at, bytes);
  }

  // Processors interleave cheaply only within blocks of 16 bytes. This deals the lanes out to the blocks, in
  // such a way that `Store` leaves the pixels in order.
  template <int... kLane>
  static ALWAYS_INLINE void Deal(Words& words, std::integer_sequence<int, kLane...>) {
    words = SHUFFLE(words, words, (kLane % 8 / 2 * (kLanes / 4) + kLane / 8 * 2 + kLane % 2)...);
  }

  // Takes runs of `kRun` lanes from each in turn, out of one half of each block.
  template <int kRun, int kHalf, int... kLane>
  static ALWAYS_INLINE void Zip(Words& out, const Words& a, const Words& b,
                                std::integer_sequence<int, kLane...>) {
    out = SHUFFLE(a, b,
                  (kLane / 8 * 8 + kHalf * 4 + kLane % 8 / (2 * kRun) * kRun + kLane % kRun +
                   kLane / kRun % 2 * kLanes)...);
  }

  // For formats with 16 bits a pixel.
  template <bool kWhole, int... kLane>
  static ALWAYS_INLINE void LoadPairs(Words& even, Words& odd, const uint8_t* row, int x, int pixels,
                                      std::integer_sequence<int, kLane...>) {
    Words first, second;
    Load<kWhole>(first, row, 2 * x, 2 * pixels);
    Load<kWhole>(second, row, 2 * x + kBytes, 2 * pixels);
    even = SHUFFLE(first, second, (2 * kLane)...);
    odd = SHUFFLE(first, second, (2 * kLane + 1)...);
    Deal(even, Lanes{});
    Deal(odd, Lanes{});
  }

  template <int kHalf>
  static ALWAYS_INLINE void Store(uint32_t* out, const Colors& even, const Colors& odd) {
    Words left, right, first, second;
    Zip<1, kHalf>(left, even.blue_green, even.red_alpha, Lanes{});
    Zip<1, kHalf>(right, odd.blue_green, odd.red_alpha, Lanes{});
    Zip<2, 0>(first, left, right, Lanes{});
    Zip<2, 1>(second, left, right, Lanes{});
    std::memcpy(out + kHalf * kPixels / 2, &first, kBytes);
    std::memcpy(out + kHalf * kPixels / 2 + kPixels / 4, &second, kBytes);
  }

  static ALWAYS_INLINE void FromRgb565(Colors& out, const Words& in) {
    const Words blue = in & 0x1f;
    out.blue_green = blue << 3 | blue >> 2 | (in << 5 & 0xfc00) | (in >> 1 & 0x0300);
    out.red_alpha = (in >> 8 & 0xf8) | in >> 13 | 0xff00;
  }

  // Levels count in 64ths from the middle of a channel's range, or the brightest would not fit 16 bits.
  static ALWAYS_INLINE void AddLuma(Levels& level, const Words& luma, const Words& chroma) {
    const Levels least = Levels{} - 128 * 64, most = Levels{} + (128 * 64 - 1);
    level = Levels(luma + chroma);
    level = level < least ? least : level;
    level = level > most ? most : level;
  }

  template <class Matrix>
  static ALWAYS_INLINE void FromYuv(Colors& out, const Words& y, const Words& u, const Words& v) {
    // Black is 16, chroma is neutral at 128, and half a step rounds the result.
    constexpr int kBase = -16 * 149 / 2 - 128 * 64 + 32;
    constexpr int kRed = kBase - 128 * Matrix::kRedV, kBlue = kBase - 128 * Matrix::kBlueU;
    constexpr int kGreen = kBase - 128 * (Matrix::kGreenU + Matrix::kGreenV);
    const Words luma = y * 149 >> 1;
    Levels red, green, blue;
    AddLuma(red, luma, v * uint16_t(Matrix::kRedV) + uint16_t(kRed));
    AddLuma(green, luma, u * uint16_t(Matrix::kGreenU) + v * uint16_t(Matrix::kGreenV) + uint16_t(kGreen));
    AddLuma(blue, luma, u * uint16_t(Matrix::kBlueU) + uint16_t(kBlue));
    out.blue_green = Words(blue >> 6) + (Words(green) << 2 & 0xff00) + 0x8080;
    out.red_alpha = Words(red >> 6) + 0xff80;
  }

  template <Format kFormat, class Matrix, bool kWhole>
  static ALWAYS_INLINE void DecodeVector(uint32_t* out, const EncodedRow& row, int x, int to) {
    const int paired = (to + 1) & ~1;
    Colors even, odd;
    Words left, right, u, v;
    if constexpr (kFormat == kRgb565) {
      LoadPairs<kWhole>(left, right, row.planes[0], x, to, Lanes{});
      FromRgb565(even, left);
      FromRgb565(odd, right);
    } else {
      if constexpr (kFormat == kYuyv) {
        LoadPairs<kWhole>(left, right, row.planes[0], x, paired, Lanes{});
        u = left >> 8, v = right >> 8, right &= 255;
      } else {
        Load<kWhole>(left, row.planes[0], x, to);
        Deal(left, Lanes{});
        right = left >> 8;
      }
      if constexpr (kFormat == kNv12) {
        Load<kWhole>(u, row.planes[1], x, paired);
        Deal(u, Lanes{});
        v = u >> 8, u &= 255;
      } else if constexpr (kFormat == kYuv420) {
        Samples blue, red;
        Load<kWhole>(blue, row.planes[1], x / 2, paired / 2);
        Load<kWhole>(red, row.planes[2], x / 2, paired / 2);
        u = __builtin_convertvector(blue, Words), v = __builtin_convertvector(red, Words);
        Deal(u, Lanes{});
        Deal(v, Lanes{});
      }
      FromYuv<Matrix>(even, left & 255, u, v);
      FromYuv<Matrix>(odd, right, u, v);
    }
    Store<0>(out + x, even, odd);
    Store<1>(out + x, even, odd);
  }

  template <Format kFormat, class Matrix>
  static ALWAYS_INLINE void DecodeRow(uint32_t* out, const EncodedRow row, int x, int to) {
    static_assert(kDecodedRun % kPixels == 0);
    for (; x + kPixels <= to; x += kPixels) DecodeVector<kFormat, Matrix, true>(out, row, x, to);
    if (x < to) DecodeVector<kFormat, Matrix, false>(out, row, x, to);
  }
};

#define DEFINE_DECODERS(Name, bytes, attributes)                                            \
  struct Name {                                                                             \
    template <Format kFormat, class Matrix>                                                 \
    attributes static void Decode(uint32_t* out, const EncodedRow& row, int from, int to) { \
      Vectors<bytes>::DecodeRow<kFormat, Matrix>(out, row, from, to);                       \
    }                                                                                       \
  }

template <class Set, class Matrix>
RowDecoder FindYuv(uint32_t fourcc) {
  if (fourcc == kNv12) return Set::template Decode<kNv12, Matrix>;
  if (fourcc == kYuv420) return Set::template Decode<kYuv420, Matrix>;
  if (fourcc == kYuyv) return Set::template Decode<kYuyv, Matrix>;
  return nullptr;
}

template <class Set>
RowDecoder Find(uint32_t fourcc, int height) {
  if (fourcc == kRgb565) return Set::template Decode<kRgb565, void>;
  return height > kTallestBt601 ? FindYuv<Set, Bt709>(fourcc) : FindYuv<Set, Bt601>(fourcc);
}

DEFINE_DECODERS(Baseline, 16, );

#if defined(__x86_64__)
DEFINE_DECODERS(Avx2, 32, __attribute__((target("avx2"))));
DEFINE_DECODERS(Avx512, 64, __attribute__((target("avx512bw"))));
#endif

std::vector<Decoders> Detect() {
  std::vector<Decoders> sets;
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx512bw")) sets.push_back({"avx512", Find<Avx512>});
  if (__builtin_cpu_supports("avx2")) sets.push_back({"avx2", Find<Avx2>});
#endif
  sets.push_back({"baseline", Find<Baseline>});
  return sets;
}

}  // namespace

const std::vector<Decoders>& AvailableDecoders() {
  static const std::vector<Decoders> sets = Detect();
  return sets;
}

}  // namespace mullion
