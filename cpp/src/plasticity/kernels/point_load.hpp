// One point's prescribed components, read a block of steps at a time.
#pragma once

#include <cstddef>

#include "math/deviator.hpp"
#include "plasticity/history.hpp"
#include "plasticity/kernels/march.hpp"

namespace backstress {
inline namespace BACKSTRESS_ISA {

class PointLoad {
 public:
  struct Row {
    alignas(64) double at[block_steps];
  };

  int given = 0;      // how many components are named
  int component[6];   // and which
  bool is_silent[6];  // it has been zero so far
  // One row for each. Loops over a row vectorise; past the block's end it holds zeros.
  alignas(64) double rows[6][block_steps];

  void open(const History& history, std::size_t point) {
    given = 0;
    for (int k = 0; k < 6; ++k) {
      const Channel& channel = history.channels[k];
      if (channel.data == nullptr) continue;
      first[given] = channel.data + static_cast<std::ptrdiff_t>(point) * channel.point_stride;
      stride[given] = channel.step_stride;
      is_silent[given] = true;
      component[given++] = k;
    }
  }

  // Stops reading the components that are zero throughout.
  void drop_silent() {
    int kept = 0;
    for (int g = 0; g < given; ++g) {
      if (is_silent[g]) continue;
      first[kept] = first[g];
      stride[kept] = stride[g];
      component[kept++] = component[g];
    }
    given = kept;
  }

  void read(std::size_t start, int count) {
    for (int g = 0; g < given; ++g) {
      const double* source = first[g] + static_cast<std::ptrdiff_t>(start) * stride[g];
      if (stride[g] == 1 && count == block_steps) {
        std::memcpy(rows[g], source, sizeof rows[g]);
        continue;
      }
      for (int t = 0; t < count; ++t) rows[g][t] = source[t * stride[g]];
      for (int t = count; t < block_steps; ++t) rows[g][t] = 0.0;
    }
  }

  // Adds the block that begins at `start` to a list of memory to be fetched.
  template <class List>
  void announce(std::size_t start, List& upcoming) const {
    for (int g = 0; g < given; ++g) {
      if (stride[g] == 1) upcoming.add(first[g] + start);
    }
  }

  [[nodiscard]] Tensor at(int t) const {
    Tensor load = Tensor::zero();
    for (int g = 0; g < given; ++g) load[component[g]] = rows[g][t];
    return load;
  }

  // Σ columns[g][j]·rows[g], for every step of the block.
  [[nodiscard]] Row combined(const Deviator* columns, int j) const {
    constexpr int span = 4 * lanes<Batch>;  // as much as stays in registers
    using Span = Vector<Batch, 4>;
    Row result;
    for (int t = 0; t < block_steps; t += span) {
      Span sum = Span::zero();
      for (int g = 0; g < given; ++g) {
        const double* at = rows[g] + t;
        sum += columns[g][j] * Span{{loaded(at, 0), loaded(at, 1), loaded(at, 2), loaded(at, 3)}};
      }
      for (int i = 0; i < 4; ++i) store(sum[i], result.at + t, i);
    }
    return result;
  }

 private:
  const double* first[6];
  std::ptrdiff_t stride[6];
};

// The largest magnitude in a block; NaN if there is one. Magnitudes order as their bits do.
inline double largest(const double* values) {
  std::int64_t top = 0;
  for (int t = 0; t < block_steps; ++t) {
    const std::int64_t bits = bit_cast<std::int64_t>(values[t]) & INT64_MAX;
    top = bits > top ? bits : top;
  }
  return bit_cast<double>(top);
}

}  // namespace BACKSTRESS_ISA
}  // namespace backstress
