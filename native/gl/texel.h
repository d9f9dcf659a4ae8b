// Reads and writes single texels in GL's client formats.
#pragma once

#include <GLES3/gl32.h>

#include <array>
#include <cstddef>
#include <cstdint>

namespace mullion {

using Color = std::array<float, 4>;

class TexelFormat {
 public:
  TexelFormat(GLenum format, GLenum type);

  // In bytes. Zero for a format or type that this class does not know.
  size_t size() const { return size_; }
  bool operator==(const TexelFormat& other) const { return format_ == other.format_ && type_ == other.type_; }

  Color Read(const uint8_t* texel) const;
  void Write(const Color& color, uint8_t* texel) const;

 private:
  GLenum format_;
  GLenum type_;
  size_t size_ = 0;
  // Which of red, green, blue and alpha each stored channel is.
  std::array<int, 4> channels_ = {0, 1, 2, 3};
  int channel_count_ = 0;
  // Where each channel lies in a packed type. No bits otherwise.
  std::array<int, 4> bits_ = {};
  std::array<int, 4> shifts_ = {};
};

}  // namespace mullion
