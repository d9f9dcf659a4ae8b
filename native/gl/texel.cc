#include "gl/texel.h"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace mullion {
namespace {

// Half floats and the 11- and 10-bit floats all have five bits of exponent.
uint32_t EncodeSmallFloat(float magnitude, int mantissa_bits) {
  const uint32_t infinity = 31u << mantissa_bits;
  if (!(magnitude < 65536)) return std::isnan(magnitude) ? infinity | 1 : infinity;
  const int exponent = magnitude < 0x1p-14f ? -14 : std::ilogb(magnitude);
  return ((exponent + 14) << mantissa_bits) + std::lrint(std::ldexp(magnitude, mantissa_bits - exponent));
}

float DecodeHalf(uint16_t half) {
  const int exponent = (half >> 10) & 31;
  const int mantissa = half & 1023;
  const float magnitude = exponent == 31  ? (mantissa ? NAN : INFINITY)
                          : exponent == 0 ? std::ldexp(mantissa, -24)
                                          : std::ldexp(mantissa + 1024, exponent - 25);
  return half & 0x8000 ? -magnitude : magnitude;
}

uint32_t Normalize(float value, int bits) {
  return static_cast<uint32_t>((value > 0 ? std::min(value, 1.0f) : 0.0f) * ((1 << bits) - 1) + 0.5f);
}

int ChannelCount(GLenum format) {
  switch (format) {
    case GL_ALPHA:
    case GL_LUMINANCE:
    case GL_RED:
    case GL_RED_INTEGER:
      return 1;
    case GL_LUMINANCE_ALPHA:
    case GL_RG:
    case GL_RG_INTEGER:
      return 2;
    case GL_RGB:
    case GL_RGB_INTEGER:
      return 3;
    case GL_RGBA:
    case GL_RGBA_INTEGER:
      return 4;
    default:
      return 0;
  }
}

}  // namespace

TexelFormat::TexelFormat(GLenum format, GLenum type)
    : format_(format), type_(type), channel_count_(ChannelCount(format)) {
  if (format == GL_ALPHA || format == GL_LUMINANCE_ALPHA) channels_[channel_count_ - 1] = 3;
  const auto packed = [this](size_t size, std::array<int, 4> bits, std::array<int, 4> shifts) {
    if (channel_count_ == (bits[3] ? 4 : 3)) size_ = size;
    bits_ = bits;
    shifts_ = shifts;
  };
  if (type == GL_UNSIGNED_BYTE) size_ = channel_count_;
  if (type == GL_HALF_FLOAT) size_ = channel_count_ * 2;
  if (type == GL_FLOAT) size_ = channel_count_ * 4;
  if (type == GL_UNSIGNED_SHORT_5_6_5) packed(2, {5, 6, 5, 0}, {11, 5, 0, 0});
  if (type == GL_UNSIGNED_SHORT_4_4_4_4) packed(2, {4, 4, 4, 4}, {12, 8, 4, 0});
  if (type == GL_UNSIGNED_SHORT_5_5_5_1) packed(2, {5, 5, 5, 1}, {11, 6, 1, 0});
  if (type == GL_UNSIGNED_INT_2_10_10_10_REV) packed(4, {10, 10, 10, 2}, {0, 10, 20, 30});
  if (type == GL_UNSIGNED_INT_10F_11F_11F_REV) packed(4, {11, 11, 10, 0}, {0, 11, 22, 0});
}

// The packed floats have no alpha to multiply by, so nothing reads them.
Color TexelFormat::Read(const uint8_t* texel) const {
  Color color = {0, 0, 0, 1};
  uint32_t word = 0;
  if (bits_[0]) std::memcpy(&word, texel, size_);
  for (int index = 0; index < channel_count_; index++) {
    float& value = color[channels_[index]];
    if (bits_[0]) {
      const uint32_t most = (1u << bits_[index]) - 1;
      value = static_cast<float>((word >> shifts_[index]) & most) / most;
    } else if (type_ == GL_UNSIGNED_BYTE) {
      value = texel[index] / 255.0f;
    } else if (type_ == GL_HALF_FLOAT) {
      value = DecodeHalf(texel[index * 2] | texel[index * 2 + 1] << 8);
    } else {
      std::memcpy(&value, texel + index * 4, 4);
    }
  }
  return color;
}

void TexelFormat::Write(const Color& color, uint8_t* texel) const {
  uint32_t word = 0;
  for (int index = 0; index < channel_count_; index++) {
    const float value = color[channels_[index]];
    if (type_ == GL_UNSIGNED_INT_10F_11F_11F_REV) {
      word |= EncodeSmallFloat(std::max(value, 0.0f), bits_[index] - 5) << shifts_[index];
    } else if (bits_[0]) {
      word |= Normalize(value, bits_[index]) << shifts_[index];
    } else if (type_ == GL_UNSIGNED_BYTE) {
      texel[index] = Normalize(value, 8);
    } else if (type_ == GL_HALF_FLOAT) {
      const uint16_t half = EncodeSmallFloat(std::abs(value), 10) | (std::signbit(value) ? 0x8000 : 0);
      std::memcpy(texel + index * 2, &half, 2);
    } else {
      std::memcpy(texel + index * 4, &value, 4);
    }
  }
  if (bits_[0]) std::memcpy(texel, &word, size_);
}

}  // namespace mullion
