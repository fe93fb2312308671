// The samples of a long load at which a node can flow. Only these need a notch correction: at any
// other, the node keeps the residual stress and the plastic strain that it has.
#pragma once

#include <cstdint>
#include <vector>

#include "fatigue/signal_history.hpp"
#include "notches/notch.hpp"

namespace backstress {

// Those of one event.
class FlowingSamples {
 public:
  // `events` are a node's pseudo-stresses in the order in which they act, each with its repeats.
  // They include its `static_stress`, (6), and must outlive `picked`, which gets an entry for each.
  static void pick(const Notch& notch, const HistorySum& events, const double* static_stress,
                   bool takes_all, std::vector<FlowingSamples>& picked);

  [[nodiscard]] std::size_t count() const { return kept.size(); }
  // The number of one of them in the whole event.
  [[nodiscard]] std::size_t step(std::size_t index) const { return kept[index]; }
  // Their pseudo-stresses, and the stress that is held.
  [[nodiscard]] NotchPoint point() const { return {pseudo_stress.data(), held}; }

  // The whole history that goes with `rows`, the corrected stresses and strains of the first so
  // many of these samples. If `from_unloaded`, both have the unloaded state before those.
  void fill_in(const PointHistory& rows, bool from_unloaded, SignalHistory& corrected);

 private:
  void drag_through(planes::Six& centre, double radius);
  void keep_movers();

  const SignalHistory* pseudo = nullptr;
  std::vector<std::uint32_t> movers, kept;
  std::vector<double> pseudo_stress;
  HeldStress held{};
  std::vector<float> changes;
};

}  // namespace backstress
