// Backstresses decay exponentially, and x86 is a hundred times slower on denormal numbers.
#pragma once

#include "runtime/config.hpp"

#if defined(__SSE2__) || defined(_M_X64)
#include <xmmintrin.h>
#endif

namespace backstress {
inline namespace BACKSTRESS_ISA {

// Treats them as zero on this thread, for as long as it lives.
class [[maybe_unused]] FlushDenormals {
#if defined(__SSE2__) || defined(_M_X64)
 public:
  FlushDenormals() : saved(_mm_getcsr()) { _mm_setcsr(saved | flush_results | flush_inputs); }
  ~FlushDenormals() { _mm_setcsr(saved); }
  FlushDenormals(const FlushDenormals&) = delete;
  FlushDenormals& operator=(const FlushDenormals&) = delete;

 private:
  static constexpr unsigned flush_results = 0x8000;
  static constexpr unsigned flush_inputs = 0x0040;
  unsigned saved;
#endif
};

}  // namespace BACKSTRESS_ISA
}  // namespace backstress
