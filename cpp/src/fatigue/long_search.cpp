#include "fatigue/long_search.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace backstress::planes {
namespace {

struct LongEffort {
  int surface_divisions, inside_divisions;  // of a quarter turn, in the grid
  // The fine history leaves out cycles that at the very worst do this share of the damage. What
  // they really do is about a hundred times less.
  double hidden_share;
  // The coarse history leaves out cycles that do this share of it on some plane of the grid.
  double lost_share;
  bool drops_samples;                  // or else only cycles
  double surface_width, inside_width;  // how many planes lead at first
  double last_reach;                   // radians
  std::size_t whole_counts;            // the planes on which the whole history is counted
};

const LongEffort& effort_of(Search search) {
  // Set on random parts, against the exhaustive search.
  static constexpr LongEffort quick{8, 4, 0.25, 0.1, true, 5, 14, 0.012, 1};
  static constexpr LongEffort thorough{24, 8, 0.03, 0.03, true, 12, 32, 1e-3, 3};
  static constexpr LongEffort exhaustive{90, 12, 0.01, 0, false, 24, 64, 5e-4, 8};
  if (search == Search::quick) return quick;
  return search == Search::thorough ? thorough : exhaustive;
}

// Each round tries this many planes around each leader, which fills the widest register.
constexpr int trials_per_leader = 16;
// The best of them lies within about half the reach of the summit, so the reach can shrink this
// much.
constexpr double shrinkage = 0.6;
// Each round follows this share of the leaders of the last.
constexpr double narrowing = 0.75;
// Closer leaders, in radians, would crowd out those on other summits.
constexpr double least_separation = 0.05;
// A leader may yet find a cliff, and gain about this share of its damage for each radian.
constexpr double cliff_slope = 3;
// The reach from which the best planes are followed on the fine history, and how many they are.
constexpr double first_polish = 0.03, polished = 2;
// If the sample misjudges the best plane by more than this share, the search starts again without.
constexpr double most_sampling_error = 0.25;
// Damage that many cycles share has broad summits, and a sample shifts them by about this many
// radians.
constexpr double sampled_shift = 0.15;

const Candidates& grid_for(bool shear, bool surface, Search search) {
  static const auto grids = [] {
    std::array<Candidates, 12> all;
    for (std::size_t index = 0; index < all.size(); ++index) {
      const bool shears = (index & 1U) != 0, on_surface = (index & 2U) != 0;
      const LongEffort& effort = effort_of(static_cast<Search>(index / 4));
      if (on_surface) add_grid(Family::case_a, effort.surface_divisions, all[index]);
      if (on_surface && shears) add_grid(Family::case_b, effort.surface_divisions, all[index]);
      if (!on_surface)
        add_grid(shears ? Family::shears : Family::normals, effort.inside_divisions, all[index]);
    }
    return all;
  }();
  return grids[(shear ? 1 : 0) + (surface ? 2 : 0) + 4 * static_cast<std::size_t>(search)];
}

// A form of each history of the sum.
using View = std::vector<Gated>;

class LongSearch {
 public:
  LongSearch(const PlaneModel& damage_model, const HistorySum& sum, LongSearchMemory& reused,
             Progress& watcher)
      : model(damage_model), whole(*sum[0].history), memory(reused), progress(watcher) {
    if (memory.parts.size() < sum.size()) memory.parts.resize(sum.size());
    for (const WeightedHistory& part : sum)
      parts.emplace_back(model, part, memory.parts[parts.size()]);
  }

  Assessment run(const std::function<double(const Plane&)>& whole_count) {
    View largest;
    for (Reduction& part : parts) largest.push_back(part.largest());
    const PointHistory extremes = largest[0].history->expanded(memory.tensors);
    axes = HistoryAxes(extremes.stress, extremes.strain, extremes.steps, whole.free_surface);
    Candidates& leaders = memory.leaders;
    use(whole.search);
    // This need only give a low estimate of the damage.
    if (effort.drops_samples)
      leaders = grid_for(model.counts_shear(), whole.free_surface, Search::quick);
    evaluate(leaders, effort.drops_samples ? sampled(largest) : largest);

    const View fine = changed(largest, [&](Reduction& part, const Gated& /*form*/) {
      return part.fine(allowance(effort.hidden_share), effort.drops_samples);
    });
    const bool is_crowded = std::any_of(fine.begin(), fine.end(), std::mem_fn(&Gated::is_crowded));
    if (!(effort.drops_samples && is_crowded && search_sampled(fine))) search_reduced(fine);
    leaders.swap(memory.finalists);
    keep_best(leaders, trials_per_leader, effort.last_reach, 1);
    return counted_best(whole_count);
  }

 private:
  // Puts the grid of this search in `leaders`.
  void use(Search search) {
    effort = effort_of(search);
    memory.leaders = grid_for(model.counts_shear(), whole.free_surface, search);
  }

  // From the values of the grid to the summits, which it leaves in `finalists`.
  void follow_grid(const View& gated) {
    const double spacing =
        half_turn / 2 / (whole.free_surface ? effort.surface_divisions : effort.inside_divisions);
    const double width = whole.free_surface ? effort.surface_width : effort.inside_width;
    // The first reach spans a cell of the grid. Case B starts from one dip, however fine that is.
    constexpr double least_first_reach = 0.15;
    const double reach = std::max(0.7 * spacing, least_first_reach);
    select(memory.leaders, reach, width);
    evaluate(memory.leaders, gated);
    follow(gated, reach, width);
  }

  // Both searches leave their best planes in `finalists`, with nearly all of their damage.
  void search_reduced(const View& fine) {
    Candidates& leaders = memory.leaders;
    use(whole.search);
    evaluate(leaders, fine, true);
    bool is_coarser = false;
    follow_grid(changed(fine, [&](Reduction& part, const Gated& form) {
      const Gated coarse = part.coarse(form, allowance(effort.lost_share));
      is_coarser = is_coarser || coarse.gate > form.gate;
      return coarse;
    }));
    if (!is_coarser) return;
    leaders.swap(memory.finalists);
    keep_best(leaders, trials_per_leader, least_separation, 1);
    evaluate(leaders, fine);
    follow(fine, first_polish, std::max(polished, static_cast<double>(effort.whole_counts)));
  }

  // Returns false if the sample proves to be unlike the whole.
  bool search_sampled(const View& fine) {
    Candidates& leaders = memory.leaders;
    use(Search::quick);  // a finer search would only follow the sample's noise
    const View some = sampled(fine);
    evaluate(leaders, some);
    follow_grid(some);
    leaders.swap(memory.finalists);
    keep_best(leaders, trials_per_leader, sampled_shift, 1);
    const double estimate = best_of(leaders);
    evaluate(leaders, fine, true);
    if (std::abs(estimate - best_of(leaders)) > most_sampling_error * best_of(leaders))
      return false;
    // So many cycles leave no cliffs to follow, and each plane is dear.
    constexpr double smooth_shrinkage = 0.45;
    // Cycles that do so little hardly shift a summit.
    constexpr double lost_share = 0.04;
    const View coarse = changed(fine, [&](Reduction& part, const Gated& form) {
      return part.coarse(form, allowance(lost_share));
    });
    evaluate(leaders, coarse);
    follow(coarse, sampled_shift, 1, smooth_shrinkage);
    return true;
  }

  static double best_of(const Candidates& candidates) {
    double best = 0;
    for (const Candidate& candidate : candidates) best = std::max(best, candidate.value);
    return best;
  }

  // The form that `change(reduction, form)` makes of each history's form in `view`.
  template <class Change>
  View changed(View view, const Change& change) {
    for (std::size_t part = 0; part < view.size(); ++part)
      view[part] = change(parts[part], view[part]);
    return view;
  }

  View sampled(const View& view) {
    return changed(view, [&](Reduction& part, const Gated& form) {
      return form.is_crowded() ? part.sampled(form, scatter) : form;
    });
  }

  // Each history may lose an equal part of this share of the best damage so far.
  [[nodiscard]] double allowance(double share) const {
    return share * best_of(memory.leaders) / static_cast<double>(parts.size());
  }

  void evaluate(Candidates& candidates, const View& view, bool by_range = false) {
    if (!progress.advance(0)) return;
    for (Candidate& candidate : candidates) candidate.value = 0;
    for (std::size_t part = 0; part < parts.size(); ++part)
      parts[part].add_damages(candidates, axes, view[part], by_range);
    for (Candidate& candidate : candidates) {
      if (std::isnan(candidate.value)) candidate.value = 0;  // which could not be sorted
    }
  }

  // Keeps up to `width` candidates that lie `apart`, and are within the share `slack` of the best.
  static void keep_best(Candidates& candidates, double width, double apart, double slack) {
    prune(candidates, apart / same_summit, {0, 0, static_cast<std::size_t>(std::ceil(width)), 0},
          slack);
  }

  // Keeps the candidates that may yet come out best, by a move within the reach.
  void select(Candidates& candidates, double reach, double width) const {
    const double climb = -std::expm1(-sharpness_per_exponent * model.exponent * reach * reach);
    keep_best(candidates, width, std::max(reach, least_separation),
              effort.lost_share + cliff_slope * reach + climb);
  }

  // Scatters planes around the leaders, within a reach that shrinks. The leaders of every round are
  // left in `finalists`.
  void follow(const View& gated, double reach, double width, double shrink = shrinkage) {
    Candidates &leaders = memory.leaders, &trials = memory.trials;
    memory.finalists.clear();
    while (true) {
      select(leaders, reach, width);
      memory.finalists.insert(memory.finalists.end(), leaders.begin(), leaders.end());
      if (reach < effort.last_reach) return;
      trials.clear();
      for (const Candidate& leader : leaders) {
        for (int k = 0; k < trials_per_leader; ++k)
          trials.push_back({moved(leader, scatter.next(reach)), leader.family});
      }
      evaluate(trials, gated);
      leaders.insert(leaders.end(), trials.begin(), trials.end());
      reach *= shrink;
      width *= narrowing;
    }
  }

  // The whole history does at least the damage of a part of it. If it seems not to, the plane has
  // slipped over a cliff, and the next leaders get their turn.
  Assessment counted_best(const std::function<double(const Plane&)>& whole_count) const {
    constexpr double close_enough = 0.99;
    constexpr std::size_t most_extra_counts = 3;
    Assessment best{-1};
    const Candidates& leaders = memory.leaders;
    for (std::size_t k = 0; k < std::min(leaders.size(), effort.whole_counts + most_extra_counts);
         ++k) {
      if (k >= effort.whole_counts && best.damage >= close_enough * leaders[k].value) break;
      const Plane plane = axes.placed(leaders[k].plane);
      const double damage = whole_count(plane);
      if (!(damage <= best.damage)) best = {damage, plane, leaders[k].family == Family::case_b};
    }
    return best;
  }

  const PlaneModel& model;
  const SignalHistory& whole;  // the first of the sum
  LongSearchMemory& memory;
  Progress& progress;
  std::vector<Reduction> parts;
  LongEffort effort{};
  HistoryAxes axes;
  Scatter scatter;
};

}  // namespace

Assessment search_long(const PlaneModel& model, const HistorySum& sum,
                       const std::function<double(const Plane&)>& whole_count,
                       LongSearchMemory& memory, Progress& progress) {
  return LongSearch(model, sum, memory, progress).run(whole_count);
}

}  // namespace backstress::planes
