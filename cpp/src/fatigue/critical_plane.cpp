#include "fatigue/critical_plane.hpp"

#include <algorithm>
#include <array>

#include "fatigue/history_axes.hpp"
#include "fatigue/proportional.hpp"
#include "fatigue/workspace.hpp"

namespace backstress::planes {
namespace {

// Divisions of a quarter turn. A surface has few planes, so it can afford 15° where the inside has
// 22.5°. Either puts a plane on the slope of each broad summit; the fine grid is for narrow ones.
constexpr int surface_divisions = 6, inside_divisions = 4, fine_refinement = 3;
// How many summits are climbed side by side. Mirror images take no place among them.
constexpr std::size_t surface_climbers = 4, inside_climbers = 6, fine_climbers = 16;
// The last step of a climb, in radians. Damage is off by about its square times the sharpness.
constexpr double quick_last_step = 0.01, fine_last_step = 1e-6;

// The classes of a proportional history may misjudge one summit against another by these shares.
constexpr double quick_class_error = 0.1, fine_class_error = 0.3;
// Summits of the classes that are this close in height are mirror images.
constexpr double mirror_tolerance = 1e-4;

// Cliffs need two cycles that share the damage, and average out among many.
constexpr double lone_cycle_share = 0.999;
constexpr std::size_t most_cycles_with_cliffs = 16;

// The effort of the search along cliffs. Damage is linear in the angle there, not quadratic, so it
// goes on to shorter steps than a climb of the same accuracy.
struct CliffSearch {
  double first_reach, last_reach;  // radians
  std::size_t starts, width;       // candidates at first, and later
  int density;                     // planes for each freedom and reach
};
constexpr CliffSearch fine_cliffs{0.2, 1e-5, 12, 8, 40};
constexpr CliffSearch quick_cliffs(double grid_spacing) { return {grid_spacing, 2e-3, 1, 1, 6}; }

struct Grid {
  Candidates planes;
  double spacing = 0;
};

const Grid& grid_for(bool shear, bool surface, bool fine) {
  static const std::array<Grid, 8> grids = [] {
    std::array<Grid, 8> all;
    for (int index = 0; index < 8; ++index) {
      const bool shears = (index & 1) != 0, on_surface = (index & 2) != 0;
      const int divisions = (on_surface ? surface_divisions : inside_divisions) *
                            ((index & 4) != 0 ? fine_refinement : 1);
      const Family anywhere = shears ? Family::shears : Family::normals;
      add_grid(on_surface ? Family::case_a : anywhere, divisions, all[index].planes);
      if (on_surface && shears) add_grid(Family::case_b, divisions, all[index].planes);
      all[index].spacing = half_turn / 2 / divisions;
    }
    return all;
  }();
  return grids[(shear ? 1 : 0) + (surface ? 2 : 0) + (fine ? 4 : 0)];
}

// Counts the whole history on every plane that it tries. `line` is as of `proportional_direction`.
Assessment search_short(const PlaneModel& model, const PointHistory& history,
                        const std::optional<Six>& line, LifeWorkspace::Memory& memory,
                        Progress& progress) {
  HistoryAxes axes;
  MinerSum most;
  const auto counted = [&](const Plane& plane) {
    if (!progress.advance(0)) return 0.0;
    const MinerSum sum = miner_sum(model, history, axes.placed(plane), memory.counters);
    if (sum.total > most.total) most = sum;
    return sum.total;
  };
  const bool fine = history.search != Search::quick;
  const Grid& grid = grid_for(model.counts_shear(), history.free_surface, fine);
  Effort effort{0.5 * grid.spacing, quick_last_step,
                history.free_surface ? surface_climbers : inside_climbers,
                sharpness_per_exponent * model.exponent};
  if (fine) effort.last_step = fine_last_step;
  if (fine) effort.width = fine_climbers;
  Candidates& candidates = memory.candidates;
  candidates = grid.planes;

  if (line) {
    // The classes find the summits, and a true count decides among those that come close.
    memory.classes.classify(history, *line);
    const auto estimated = [&](const Plane& plane) { return memory.classes.damage(model, plane); };
    search(candidates, effort, estimated, fine ? fine_class_error : quick_class_error);
    const auto mirrored = [](const Candidate& a, const Candidate& b) {
      return a.value - b.value <= mirror_tolerance * a.value;
    };
    candidates.erase(std::unique(candidates.begin(), candidates.end(), mirrored), candidates.end());
    effort.first_step = fine ? quick_last_step : 0;
    search(candidates, effort, counted);
  } else {
    axes = HistoryAxes(history.stress, history.strain, history.steps, history.free_surface);
    rank(candidates, effort, counted);
    memory.starts = candidates;
    climb(candidates, effort, counted);
    // On a plane where one peak overtakes another, cycles pair anew and take other normal stresses
    // with them, so the damage jumps.
    if (most.largest < lone_cycle_share * most.total &&
        (fine || most.notable <= most_cycles_with_cliffs)) {
      if (fine) candidates.insert(candidates.end(), memory.starts.begin(), memory.starts.end());
      const CliffSearch cliffs = fine ? fine_cliffs : quick_cliffs(grid.spacing);
      candidates.resize(std::min(candidates.size(), cliffs.starts));
      scatter_search(candidates,
                     {cliffs.first_reach, cliffs.last_reach, cliffs.width, effort.sharpness},
                     cliffs.density, counted);
    }
  }
  const Candidate& best = candidates.front();
  return {best.value, axes.placed(best.plane), best.family == Family::case_b};
}

}  // namespace

Assessment critical_plane(const PlaneModel& model, const PointHistory& history,
                          LifeWorkspace::Memory& memory, Progress& progress) {
  if (history.steps < long_steps(Search::thorough)) {
    const auto line = proportional_direction(history.stress, history.strain, history.steps);
    if (history.steps < long_steps(history.search) || (line && history.search == Search::quick)) {
      return search_short(model, history, line, memory, progress);
    }
  }
  memory.signals.assign(history);
  const auto whole_count = [&](const Plane& plane) {
    return progress.advance(0) ? miner_sum(model, history, plane, memory.counters).total : 0.0;
  };
  return search_long(model, {{&memory.signals, 1}}, whole_count, memory.long_search, progress);
}

}  // namespace backstress::planes
