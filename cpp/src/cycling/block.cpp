#include "cycling/block.hpp"

#include <algorithm>
#include <cmath>

#include "cycling/repetition.hpp"
#include "cycling/state_changes.hpp"
#include "material/stored_state.hpp"

namespace backstress {
namespace {

// As a share of the yield radius.
constexpr double jump_tolerance = 1e-2;
// The other changes are shares of the stress, with about whose tenth power a life goes. Between two
// samples, a straight line then misses the damage by about 1 %.
constexpr double change_between_samples = 0.02, most_change_in_a_jump = 0.04;
// What is left to change by less than this is extrapolated.
constexpr double negligible_change = 1e-3;
// A sample is dropped if its share of the passes, times its distance from the next, is below this.
constexpr double negligible_sample = 2e-4;
// About ten times what a smooth response takes.
constexpr std::int64_t most_runs = 2000;

class Sampler final : public Watcher {
 public:
  Sampler(Pass& load, double repeats, bool keeps_rows)
      : pass(load),
        model(load.material(0)),
        count(repeats > 1.0 ? std::max(std::floor(repeats), 2.0) : 1.0),
        keeps(keeps_rows) {}

  double passed(const PassEnd& end) override {
    const double largest =
        std::max(block.outcome.largest_strain, end.outputs.outcome.largest_strain);
    block.outcome = end.outputs.outcome;
    block.outcome.largest_strain = largest;
    if (block.outcome.fault != Fault::none) return 0.0;
    const double left = count - static_cast<double>(end.number);
    if (end.number == 1) {
      start_p = end.before[stored::p];
      if (keeps) block.first.append(end.outputs, pass.steps());
      return left;
    }
    if (keeps) record(end);
    return left > 0.0 && (has_settled(end, left) || only_wanders(end)) ? 0.0 : left;
  }

  void jumped(std::size_t /*lane*/, const CycleJump& jump) override {
    if (!keeps) return;
    Values from = jump.start();
    next_travel = knots.back().travel;
    for (std::int64_t stride = 1; stride <= CycleJump::strides; ++stride) {
      Values to = jump.state_after(stride);
      next_travel += stress_change(model, from.data(), to.data());
      if (stride < CycleJump::strides)
        knots.push_back({knots.back().number + static_cast<double>(jump.stride()), next_travel});
      from = std::move(to);
    }
  }

  // Takes the last pass that was run, and spreads `between` passes over the samples.
  void close(double between, bool has_last) {
    if (knots.empty()) return;
    if (has_last) block.last.append(pass.outputs(0), pass.steps());
    if (!(between > 0.0)) return block.samples.clear();
    if (knots.back().travel > block.samples.back().travel) sample(pass.outputs(0));

    double from = 1.5;  // a pass reaches half a pass to either side of its number
    for (std::size_t k = 0; k < knots.size(); ++k) {
      const double middle =
          k + 1 < knots.size() ? 0.5 * (knots[k].number + knots[k + 1].number) : HUGE_VAL;
      const double to = std::min(middle, 1.5 + between);
      block.stretches.push_back({to - from, knots[k].travel});
      from = to;
    }
    weigh();
    // In another material, the life may end within the early passes.
    while (is_stable(model) && block.samples.size() > 1) {
      const auto first = block.samples.begin();
      if (first->weight * (first[1].travel - first->travel) > negligible_sample * between) break;
      block.samples.erase(first);
      weigh();
    }
  }

  Block block;
  Values remainder;  // what the passes that were not run add to the state

 private:
  struct Knot {
    double number, travel;
  };

  void record(const PassEnd& end) {
    knots.push_back({static_cast<double>(end.number), next_travel});
    if (block.samples.empty() ||
        next_travel - block.samples.back().travel >= change_between_samples)
      sample(end.outputs);
    next_travel += stress_change(model, end.before.data(), end.after.data());
  }

  void sample(const PassOutputs& outputs) {
    block.samples.push_back({{}, knots.back().travel});
    block.samples.back().rows.append({outputs.stress, outputs.strain, {}, {}, {}, {}},
                                     pass.steps());
  }

  bool has_settled(const PassEnd& end, double left) {
    const Values &before = end.before, &after = end.after;
    const bool closes = only_closes(model, before.data(), after.data(), left);
    if (may_quicken(model, before.data(), after.data())) return false;
    const double drift = stress_change(model, before.data(), after.data());
    if (drift * (closes ? std::min(left, closing_passes) : left) >= negligible_change) return false;

    Metric metric = pass.metric(0, after);
    // The polarization shows in no stress until a later load turns.
    for (int i = stored::polarization; i < stored::moment; ++i) {
      const double to_come = left * std::abs(after[i] - before[i]);
      if (model.alpha != 0.0 && to_come > jump_tolerance * metric.scale[i]) return false;
      if (model.alpha == 0.0) metric.scale[i] = 0.0;
    }
    if (closes) return true;
    // Too little to see in one block, it may add up over many.
    for (const auto& [first, last] : metric.fitful) {
      for (std::size_t i = first; i < last; ++i) metric.scale[i] = 0.0;
    }
    remainder.resize(after.size());
    for (std::size_t i = 0; i < after.size(); ++i)
      remainder[i] = metric.scale[i] > 0.0 ? left * (after[i] - before[i]) : 0.0;
    return true;
  }

  // Whether the drift is only noise: much flow has brought no change.
  bool only_wanders(const PassEnd& end) {
    if (mark.empty()) mark = end.after;
    if (end.after[stored::p] <
        std::max(2.0 * mark[stored::p] - start_p, mark[stored::p] + slowest_flow))
      return false;
    const double change = stress_change(model, mark.data(), end.after.data());
    mark = end.after;
    return change < negligible_change;
  }

  // The damage is taken to have come as far as the stresses have.
  void weigh() {
    std::vector<Block::Sample>& samples = block.samples;
    for (Block::Sample& kept : samples) kept.weight = 0.0;
    std::size_t below = 0;
    for (Block::Stretch& stretch : block.stretches) {
      while (below + 1 < samples.size() && samples[below + 1].travel <= stretch.travel) ++below;
      stretch.sample = below;
      stretch.share = 0.0;
      if (below + 1 < samples.size()) {
        const double span = samples[below + 1].travel - samples[below].travel;
        stretch.share = std::max(stretch.travel - samples[below].travel, 0.0) / span;
        samples[below + 1].weight += stretch.share * stretch.passes;
      }
      samples[below].weight += (1.0 - stretch.share) * stretch.passes;
    }
  }

  Pass& pass;
  const Model& model;
  double count;  // of the passes that change the state
  bool keeps;
  std::vector<Knot> knots;  // from the second pass on
  double next_travel = 0.0;
  double start_p = 0.0;
  Values mark;  // a state, renewed each time that the flow in the block has doubled
};

}  // namespace

void KeptRows::append(const PassOutputs& outputs, std::size_t steps) {
  const auto add = [&](Values& kept, const double* rows, std::size_t width) {
    if (rows != nullptr) kept.insert(kept.end(), rows, rows + width * steps);
  };
  add(stress, outputs.stress, 6);
  add(strain, outputs.strain, 6);
  add(plastic_strain, outputs.plastic_strain, 6);
  add(p, outputs.p, 1);
  add(f_np, outputs.f_np, 1);
}

PassOutputs KeptRows::outputs() const {
  const auto rows = [](const Values& kept) { return kept.empty() ? nullptr : kept.data(); };
  return {rows(stress), rows(strain), rows(plastic_strain), rows(p), rows(f_np), {}};
}

Block run_block(Pass& pass, Values& state, double repeats, const PassRun& how, Progress& progress) {
  Repetition settings;
  settings.tolerance = how.tolerance;
  settings.jump_tolerance = jump_tolerance;
  settings.most_change = most_change_in_a_jump;
  settings.most_runs = most_runs;
  settings.keep = how.keep;
  Sampler sampler(pass, repeats, how.keep != Keep::nothing);
  States states{std::move(state)};
  const RepetitionEnd end = repeat(pass, {0}, states, sampler, settings, progress)[0];
  sampler.block.was_given_up = end.was_given_up;
  sampler.block.has_skipped =
      end.runs != end.passes || static_cast<double>(end.passes) + 1.0 <= repeats;
  state = std::move(states[0]);
  if (sampler.block.outcome.fault != Fault::none || !progress.advance(0))
    return std::move(sampler.block);

  const std::size_t ends = Block::ends(repeats);
  sampler.close(repeats - static_cast<double>(ends), ends == 2);
  if (!sampler.remainder.empty()) {
    for (std::size_t i = 0; i < state.size(); ++i) state[i] += sampler.remainder[i];
    pass.admit(0, state);
  }
  return std::move(sampler.block);
}

}  // namespace backstress
