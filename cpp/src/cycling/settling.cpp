#include "cycling/settling.hpp"

#include <algorithm>

#include "cycling/repetition.hpp"
#include "cycling/state_changes.hpp"
#include "material/stored_state.hpp"

namespace backstress {
namespace {

// Stresses have settled once they change by less than this share in a pass, or in a unit of p.
constexpr double settled_by_pass = 1e-6;
constexpr double settled_by_flow = 1e-3;
// An advance counts from this share of the flow, or of the yield strain. Below it, a whole life
// builds up less than a percent.
constexpr double least_advance_by_flow = 1e-4;
constexpr double least_advance = 1e-7;
// Ratcheting is followed no further than this von Mises strain, where small strains end.
constexpr double largest_strain = 0.1;
// The jumps' errors fade as the response settles, but those in a memory of the load stay.
constexpr double jump_tolerance = 3e-3;
// Ten times what a smooth approach takes.
constexpr std::int64_t most_runs = 3000;

class Settling final : public Watcher {
 public:
  Settling(const Pass& load, std::vector<Settled>& results) : pass(load), settled(results) {}

  double passed(const PassEnd& end) override {
    Settled& point = settled[end.lane];
    point.outcome = end.outputs.outcome;
    const Model& model = pass.material(end.lane);
    const double flow = end.after[stored::p] - end.before[stored::p];
    const Deviator strain = pass.free_strain(end.lane, end.after);
    const double advance = norm(strain - pass.free_strain(end.lane, end.before)) / 1.5;
    const double drift = stress_change(model, end.before.data(), end.after.data());
    point.advance = is_ratcheting(model, advance, flow) ? advance : 0.0;
    point.stress_drift = drift > std::max(settled_by_pass, settled_by_flow * flow) ? drift : 0.0;

    const double passes = point.passes + static_cast<double>(end.number);
    if (point.advance > 0.0) {
      // Early passes advance as the loop closes, which is no ratcheting.
      if (end.number < 4) return 1.0;
      const double room = largest_strain - norm(strain) / 1.5;
      return std::min(point.ratcheting_passes - passes, room / advance);
    }
    // A pass that starts from elsewhere, as the first may, shows no drift of its own.
    if (point.stress_drift == 0.0) return end.number > 1 ? 0.0 : 1.0;
    return most_settling_passes - passes;
  }

 private:
  const Pass& pass;
  std::vector<Settled>& settled;
};

}  // namespace

bool is_ratcheting(const Model& model, double advance, double flow) {
  const double yield_strain = model.yield_radius / model.young;
  return advance > std::max(least_advance_by_flow * flow, least_advance * yield_strain);
}

void settle(Pass& pass, const Lanes& lanes, States& states, std::vector<Settled>& settled,
            double tolerance, bool starts_elsewhere, Progress& progress) {
  Repetition settings;
  settings.tolerance = tolerance;
  settings.jump_tolerance = jump_tolerance;
  settings.most_runs = most_runs;
  settings.starts_elsewhere = starts_elsewhere;
  Settling watcher(pass, settled);
  const std::vector<RepetitionEnd> ends = repeat(pass, lanes, states, watcher, settings, progress);
  for (const std::size_t lane : lanes) {
    settled[lane].passes += static_cast<double>(ends[lane].passes);
    if (!ends[lane].was_given_up) settled[lane].stress_drift = 0.0;
  }
}

}  // namespace backstress
