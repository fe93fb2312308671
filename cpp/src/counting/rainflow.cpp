// Rainflow counting of one channel, by ASTM E1049.
#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "counting/counting.hpp"

namespace backstress {
namespace {

struct Reversal {
  double value;
  std::size_t index;
};

// The three-point rule. Reversals wait on a stack until a range at least as large follows them.
class ThreePointCounter {
 public:
  ThreePointCounter(const CycleColumns& columns, bool closes) : cycles(columns), periodic(closes) {}

  void add(const Reversal* reversals, std::size_t count) {
    if (stack.size() < depth + count) stack.resize(2 * (depth + count));
    Reversal* const bottom = stack.data();
    Reversal* end = bottom + depth;
    for (const Reversal* next = reversals; next != reversals + count; ++next) {
      while (end - bottom >= 2 &&
             std::abs(next->value - end[-1].value) >= std::abs(end[-1].value - end[-2].value)) {
        if (end - bottom == 2 && !periodic) {
          record(end[-2], end[-1], 0.5);
          *bottom = *--end;
        } else {
          record(end[-2], end[-1], 1.0);
          end -= 2;
        }
      }
      *end++ = *next;
    }
    depth = static_cast<std::size_t>(end - bottom);
  }

  std::size_t finish() {
    for (std::size_t k = 1; k < depth; ++k) record(stack[k - 1], stack[k], 0.5);
    return found;
  }

 private:
  void record(const Reversal& first, const Reversal& second, double count) {
    const std::size_t row = found++;
    cycles.range[row] = std::abs(first.value - second.value);
    cycles.mean[row] = 0.5 * (first.value + second.value);
    cycles.count[row] = count;
    cycles.start[row] = static_cast<std::int64_t>(first.index);
    cycles.end[row] = static_cast<std::int64_t>(second.index);
  }

  CycleColumns cycles;
  bool periodic;
  std::vector<Reversal> stack;
  std::size_t depth = 0, found = 0;
};

}  // namespace

std::size_t rainflow(const double* values, std::size_t size, bool periodic,
                     const CycleColumns& cycles) {
  if (size < 2) return 0;
  std::size_t first = 0;
  if (periodic) {
    const auto [lowest, highest] = std::minmax_element(values, values + size);
    if (*lowest == *highest) return 0;
    first = static_cast<std::size_t>(highest - values);
  }
  ThreePointCounter counter(cycles, periodic);
  Reversal last{values[first], first};
  counter.add(&last, 1);

  int direction = 0;
  const auto scan = [&](std::size_t from, std::size_t to) {
    // Without branches, which random data would defeat, and in blocks that stay in the cache.
    constexpr std::size_t block = 1024;
    std::array<Reversal, block> reversals;
    for (; from < to; from += block) {
      std::size_t count = 0;
      for (std::size_t index = from; index < std::min(to, from + block); ++index) {
        const double value = values[index];
        const int slope =
            static_cast<int>(value > last.value) - static_cast<int>(value < last.value);
        reversals[count] = last;
        count += static_cast<std::size_t>(slope * direction < 0);
        direction = slope != 0 ? slope : direction;
        last = {value, index};
      }
      counter.add(reversals.data(), count);
    }
  };
  scan(first + 1, size);
  if (periodic) scan(0, first + 1);
  counter.add(&last, 1);
  return counter.finish();
}

}  // namespace backstress
