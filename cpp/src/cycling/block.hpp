// A block of so many passes of one load, within a longer history. A few of them stand for all.
#pragma once

#include "cycling/pass.hpp"

namespace backstress {

// A copy of the rows that were kept of one pass or more.
struct KeptRows {
  Values stress, strain, plastic_strain, p, f_np;

  void append(const PassOutputs& outputs, std::size_t steps);
  [[nodiscard]] PassOutputs outputs() const;
  [[nodiscard]] std::size_t steps() const { return stress.size() / 6; }
};

struct Block {
  // A pass that stands for `weight` of those between the first and the last.
  struct Sample {
    KeptRows rows;
    double travel;  // how far the stresses had come since the second pass, as a `stress_change`
    double weight = 0.0;
  };
  // So many passes in a row, which lie between a sample and the next, by this share.
  struct Stretch {
    double passes, travel;
    std::size_t sample = 0;
    double share = 0.0;
  };

  // The passes of a block that are joined to what comes before and after it.
  static std::size_t ends(double repeats) { return repeats < 2.0 ? 1 : 2; }

  KeptRows first, last;  // the second is empty if the block has one end
  std::vector<Sample> samples;
  std::vector<Stretch> stretches;  // in order
  Outcome outcome;                 // of the pass that failed, and with the largest strain of all
  bool has_skipped = false;        // some passes were not run
  bool was_given_up = false;  // jumps failed, so the last pass that was run stands for the rest
};

// Advances the `state` of a pass's only point by `repeats` passes, 1 or more. The cost grows with
// the change in the response, and not with that number.
Block run_block(Pass& pass, Values& state, double repeats, const PassRun& how, Progress& progress);

}  // namespace backstress
