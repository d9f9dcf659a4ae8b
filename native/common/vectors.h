// For loops that are written once, on the compiler's vector types, and compiled for each instruction set.
#pragma once

#define ALWAYS_INLINE __attribute__((always_inline)) inline

namespace mullion {

template <class Lane, int kBytes>
struct VectorOf {
  typedef Lane Type __attribute__((vector_size(kBytes)));
};

}  // namespace mullion
