// Memory that is needed after a block of steps, and is fetched bit by bit while they are computed.
#pragma once

#include <cstddef>

#include "runtime/config.hpp"

namespace backstress {
inline namespace BACKSTRESS_ISA {

// It holds up to `Capacity` rows of `Steps` doubles.
template <int Steps, int Capacity>
class FetchList {
 public:
  void clear() { count = 0; }

  void add(const double* first, std::ptrdiff_t row_count = 1) {
    for (std::ptrdiff_t i = 0; i < row_count; ++i) rows[count++] = first + i * Steps;
  }

  // Fetches one step's share.
  BACKSTRESS_INLINE void fetch([[maybe_unused]] int step) const {
#if defined(BACKSTRESS_GNU_EXTENSIONS)
    for (int i = step; i < count; i += Steps) {
      for (int at = 0; at < Steps; at += 8) __builtin_prefetch(rows[i] + at, 0, 2);
      __builtin_prefetch(rows[i] + Steps - 1, 0, 2);  // a row need not begin a cache line
    }
#endif
  }

 private:
  const double* rows[Capacity];
  int count = 0;
};

}  // namespace BACKSTRESS_ISA
}  // namespace backstress
