// The inner loops for layers that are turned, shrunk or cut to a shape. rows.cc compiles them for each
// instruction set. native/gles/shaders.h does the same sums.
#pragma once

#include <cstring>

#include "pixels/rows.h"

// Every function here is inlined, so how vectors would be passed does not matter.
#pragma GCC diagnostic ignored "-Wpsabi"

namespace mullion {

template <int kBytes>
struct WarpLoops {
  using Floats = typename VectorOf<float, kBytes>::Type;
  using Ints = typename VectorOf<int32_t, kBytes>::Type;
  using Pixels = typename VectorOf<uint32_t, kBytes>::Type;
  using Channels = typename VectorOf<uint16_t, kBytes>::Type;
  static constexpr int kLanes = kBytes / 4;
  // Rows go through the stack in parts of this many pixels.
  static constexpr int kPart = 64;

  template <class Vector>
  static ALWAYS_INLINE Vector Load(const void* from) {
    Vector vector;
    std::memcpy(&vector, from, sizeof vector);
    return vector;
  }

  template <class Vector>
  static ALWAYS_INLINE void Store(void* to, const Vector& vector) {
    std::memcpy(to, &vector, sizeof vector);
  }

  // Each gives its second argument if the first is not a number.
  static ALWAYS_INLINE Floats Max(const Floats& a, const Floats& b) { return a > b ? a : b; }
  static ALWAYS_INLINE Floats Min(const Floats& a, const Floats& b) { return a < b ? a : b; }
  static ALWAYS_INLINE Floats Clamp(const Floats& value, float least, float most) {
    return Min(Max(value, Floats{} + least), Floats{} + most);
  }
  static ALWAYS_INLINE Floats Abs(const Floats& value) { return Floats(Ints(value) & INT32_MAX); }

  static ALWAYS_INLINE Floats Length(const Floats& x, const Floats& y) {
    const Floats square = x * x + y * y;
    float lanes[kLanes];
    Store(lanes, square);
    for (float& lane : lanes) lane = __builtin_sqrtf(lane);
    return Load<Floats>(lanes);
  }

  static ALWAYS_INLINE Ints Lanes() {
    static constexpr int32_t kCount[] = {0, 1, 2, 3, 4, 5, 6, 7};
    return Load<Ints>(kCount);
  }

  // Of twice as many pixels as a vector holds: every second one from the first, and from the second.
  static ALWAYS_INLINE void Unzip(const uint32_t* pairs, Pixels& left, Pixels& right) {
    const Pixels low = Load<Pixels>(pairs), high = Load<Pixels>(pairs + kLanes);
#if defined(__clang__)
    for (int lane = 0; lane < kLanes; lane++) left[lane] = pairs[2 * lane], right[lane] = pairs[2 * lane + 1];
#else
    left = __builtin_shuffle(low, high, Lanes() * 2);
    right = __builtin_shuffle(low, high, Lanes() * 2 + 1);
#endif
  }

  // A projection along one row of the window. A pixel's point depends on its place alone.
  struct Ray {
    ALWAYS_INLINE Ray(const Projection& projection, int y)
        : u(projection.u.At(0.5, y + 0.5)),
          v(projection.v.At(0.5, y + 0.5)),
          w(projection.w.At(0.5, y + 0.5)),
          du(projection.u.x),
          dv(projection.v.x),
          dw(projection.w.x) {}

    // Finds the points of a vector of pixels, and 1 / w for each.
    ALWAYS_INLINE void Cast(int first, Floats& x, Floats& y, Floats& nearness) const {
      const Floats column = __builtin_convertvector(Lanes() + first, Floats);
      nearness = 1 / (column * dw + w);
      x = (column * du + u) * nearness;
      y = (column * dv + v) * nearness;
    }

    float u, v, w, du, dv, dw;
  };

  // A weight runs from 0 to 256.
  static ALWAYS_INLINE Channels Mix(const Channels& a, const Channels& b, const Channels& weight) {
    return ((a << 8) + (b - a) * weight + 128) >> 8;
  }

  // Gives the pixel before a position, and the weight of the one after, which is also inside the crop.
  static ALWAYS_INLINE Ints Tap(const Floats& position, int first, int end, uint32_t* weights) {
    const Ints fixed = __builtin_convertvector(Clamp(position - 0.5f, first, end - 1) * 256 + 0.5f, Ints);
    const Ints last = Ints{} + std::max(first, end - 2), whole = fixed >> 8;
    const Ints index = whole < last ? whole : last, weight = fixed - (index << 8);
    Store(weights, weight | weight << 16);
    return index;
  }

  // The processor cannot guess where a turned row leads, so each asks for what a later one will read.
  static ALWAYS_INLINE intptr_t BytesAhead(const Projection& projection, PixelRows source, int x, int y) {
    constexpr int kRows = 4;
    const auto& [u, v, w] = projection;
    const auto moved = [&, w = w](const Slope& slope) -> intptr_t {
      const double distance = slope.At(x, y + kRows) / w.At(x, y + kRows) - slope.At(x, y) / w.At(x, y);
      return std::abs(distance) < 64 ? distance : 0;
    };
    return 4 * (moved(v) * intptr_t(source.stride) + moved(u));
  }

  // Gather instructions are slower than this, which fetches each pixel's neighbours two at a time.
  static ALWAYS_INLINE void Project(uint32_t* out, PixelRows source, const Warp& warp, int x, int y,
                                    int count) {
    const Ray ray(warp.projection, y);
    const Box crop = warp.crop;
    const uint32_t* upper = source.data;
    const uint32_t* lower = upper + (crop.height() > 1 ? source.stride : 0);
    const uintptr_t ahead = reinterpret_cast<uintptr_t>(lower) + BytesAhead(warp.projection, source, x, y);
    uint32_t offsets[kPart], across[kPart], down[kPart], above[2 * kPart], below[2 * kPart];
    for (int done = 0; done < count; done += kPart) {
      const int length = std::min(kPart, RowLoops::Padded(count - done));
      for (int at = 0; at < length; at += kLanes) {
        Floats u, v, nearness;
        ray.Cast(x + done + at, u, v, nearness);
        const Pixels row = Pixels(Tap(v, crop.y1, crop.y2, down + at));
        Store(offsets + at, row * uint32_t(source.stride) + Pixels(Tap(u, crop.x1, crop.x2, across + at)));
      }
      if (crop.width() > 1) {
#pragma GCC unroll 8
        for (int at = 0; at < length; at++) {
          std::memcpy(above + 2 * at, upper + offsets[at], 8);
          std::memcpy(below + 2 * at, lower + offsets[at], 8);
          __builtin_prefetch(reinterpret_cast<const void*>(ahead + 4 * uintptr_t{offsets[at]}));
        }
      } else {
        for (int at = 0; at < 2 * length; at++) {
          above[at] = upper[offsets[at / 2]];
          below[at] = lower[offsets[at / 2]];
        }
      }
      for (int at = 0; at < length; at += kLanes) {
        Pixels a, b, c, d;
        Unzip(above + 2 * at, a, b);
        Unzip(below + 2 * at, c, d);
        const Channels right = Load<Channels>(across + at), low = Load<Channels>(down + at);
        const Channels even = Mix(Mix(Channels(a) & 255, Channels(b) & 255, right),
                                  Mix(Channels(c) & 255, Channels(d) & 255, right), low);
        const Channels odd = Mix(Mix(Channels(a) >> 8, Channels(b) >> 8, right),
                                 Mix(Channels(c) >> 8, Channels(d) >> 8, right), low);
        Store(out + done + at, even | odd << 8);
      }
    }
  }

  // Averages `rows` rows, which is a power of two up to 256.
  static ALWAYS_INLINE void AverageRows(uint32_t* out, PixelRows source, int rows, int count) {
    const int shift = __builtin_ctz(rows);
    const auto advance = [&](int at, size_t bytes) __attribute__((always_inline)) {
      const uint16_t half = rows / 2;
      Channels even = Channels{} + half, odd = even;
      for (int row = 0; row < rows; row++) {
        Channels next = {};
        std::memcpy(&next, source.data + row * source.stride + at, bytes);
        even += next & 255;
        odd += next >> 8;
      }
      const Channels mean = even >> shift | odd >> shift << 8;
      std::memcpy(out + at, &mean, bytes);
    };
    int at = 0;
    for (; at + kLanes <= count; at += kLanes) advance(at, kBytes);
    for (; at < count; at++) advance(at, 4);
  }

  static ALWAYS_INLINE void Halve(uint32_t* pixels, int count, bool round_up) {
    for (int at = 0; at < count; at += kLanes) {
      Pixels a, b;
      Unzip(pixels + 2 * at, a, b);
      const Pixels half = (a ^ b) >> 1 & 0x7f7f7f7f;
      Store(pixels + at, round_up ? (a | b) - half : (a & b) + half);
    }
  }

  // How much of a blur lies before a point, less a half. The point is a fraction of the blur's reach.
  static ALWAYS_INLINE Floats Blurred(const Floats& point) {
    const Floats s = Clamp(point, -1, 1), square = s * s;
    return s * (1.09375f + square * (-1.09375f + square * (0.65625f - square * 0.15625f)));
  }

  struct SoftShape {
    explicit ALWAYS_INLINE SoftShape(const Stencil& mask)
        : half_width(mask.half_width),
          half_height(mask.half_height),
          radius(mask.radius),
          scale(mask.blur_scale) {}

    // The product is exact for square corners, and the distance from the outline rounds them.
    ALWAYS_INLINE Floats Coverage(const Floats& u, const Floats& v, const Floats&) const {
      const Floats x = Abs(u), y = Abs(v);
      const Floats across = Blurred((half_width - x) * scale) + Blurred((half_width + x) * scale);
      const Floats down = Blurred((half_height - y) * scale) + Blurred((half_height + y) * scale);
      const Floats out_x = x - (half_width - radius), out_y = y - (half_height - radius);
      const Floats distance =
          Length(Max(out_x, Floats{}), Max(out_y, Floats{})) + Min(Max(out_x, out_y), Floats{}) - radius;
      return Min(across * down, 0.5f - Blurred(distance * scale));
    }

    float half_width, half_height, radius, scale;
  };

  struct SharpShape {
    explicit ALWAYS_INLINE SharpShape(const Stencil& mask)
        : half_width(mask.half_width),
          half_height(mask.half_height),
          radius(mask.radius),
          edge(mask.edge),
          u_x(mask.projection.u.x),
          u_y(mask.projection.u.y),
          v_x(mask.projection.v.x),
          v_y(mask.projection.v.y),
          w_x(mask.projection.w.x),
          w_y(mask.projection.w.y) {}

    // Between two opposite sides, where a window pixel spans `pixel` units of the plane.
    ALWAYS_INLINE Floats Between(const Floats& at, float half, const Floats& pixel) const {
      const Floats scale = 1 / pixel;
      return Max(Clamp((half - at) * scale + edge, 0, 1) + Clamp((half + at) * scale + edge, 0, 1) - 1,
                 Floats{});
    }

    ALWAYS_INLINE Floats Coverage(const Floats& u, const Floats& v, const Floats& nearness) const {
      const Floats du_x = (u_x - u * w_x) * nearness, du_y = (u_y - u * w_y) * nearness;
      const Floats dv_x = (v_x - v * w_x) * nearness, dv_y = (v_y - v * w_y) * nearness;
      const Floats square =
          Between(u, half_width, Length(du_x, du_y)) * Between(v, half_height, Length(dv_x, dv_y));
      if (radius == 0) return square;
      // From the centre of the nearest corner's circle.
      const float inner_x = half_width - radius, inner_y = half_height - radius;
      const Floats x = u - Clamp(u, -inner_x, inner_x), y = v - Clamp(v, -inner_y, inner_y);
      const Floats length = Length(x, y), slope = Length(x * du_x + y * dv_x, x * du_y + y * dv_y);
      const Floats round = Min(Clamp((radius - length) * length / slope + edge, 0, 1), square);
      return x * y != 0 ? round : square;
    }

    float half_width, half_height, radius, edge, u_x, u_y, v_x, v_y, w_x, w_y;
  };

  template <class Shape>
  static ALWAYS_INLINE void Cut(uint32_t* out, const uint32_t* source, uint32_t alpha_mask,
                                const Stencil& mask, int x, int y, int count) {
    const Ray ray(mask.projection, y);
    const Shape shape(mask);
    const bool inverted = mask.inverted;
    // The source may end in the middle of the last vector.
    const int last = count / kLanes * kLanes;
    for (int at = last; at < last + kLanes && last < count; at++) out[at] = source[std::min(at, count - 1)];
    for (int at = 0; at < count; at += kLanes) {
      Floats u, v, nearness;
      ray.Cast(x + at, u, v, nearness);
      const Floats coverage = shape.Coverage(u, v, nearness);
      const Floats inside = nearness > 0 ? coverage : Floats{};
      const Ints level =
          __builtin_convertvector(Clamp(inverted ? 2 - 2 * inside : inside, 0, 1) * 255 + 0.5f, Ints);
      const Channels factor = Channels(level | level << 16);
      const Pixels pixels = Load<Pixels>((at + kLanes <= count ? source : out) + at) | alpha_mask;
      const Channels even = (Channels(pixels) & 255) * factor + 128,
                     odd = (Channels(pixels) >> 8) * factor + 128;
      Store(out + at, (even + (even >> 8)) >> 8 | ((odd + (odd >> 8)) & 0xff00));
    }
  }
};

}  // namespace mullion
