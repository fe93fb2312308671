// Runs a group of points through their whole histories, block by block.
#include "plasticity/kernels/point_run.hpp"

namespace backstress {
namespace {

template <class Real>
void simulate_lanes(const History& history, std::size_t first, int count, Progress& progress,
                    int (*march)(Group<Real>&, int, int)) {
  // Spare lanes mirror the first point, and run no step.
  const Model* models[lanes<Real>];
  for (int k = 0; k < lanes<Real>; ++k) {
    const std::size_t point = first + (k < count ? k : 0);
    models[k] = history.models + (history.model_per_point ? point : 0);
  }
  Group<Real> group(models);
  group.tolerance = history.tolerance;
  group.dimensions = history.min_dimensions;
  group.end = 0.0;
  for (int i = 0; i < group.constants.pack_count; ++i) group.state.packs[i] = {};
  for (auto& row : group.path) {
    for (std::size_t t = 0; t < block_steps && t < history.steps; ++t) row[t] = 0.0;
  }

  PointRun runs[lanes<Real>];
  for (int k = 0; k < count; ++k) {
    if (!runs[k].survey(history, first + k, *models[k], progress)) return;
    if (runs[k].dimensions() > group.dimensions) group.dimensions = runs[k].dimensions();
  }
  for (int k = 0; k < lanes<Real>; ++k) runs[k < count ? k : 0].enter(group, k);

  for (std::size_t start = 0; start < history.steps; start += block_steps) {
    int steps = 0;
    group.upcoming.clear();
    for (int k = 0; k < count; ++k) {
      runs[k].feed(group, k, start);
      if (runs[k].steps_from(start) > steps) steps = runs[k].steps_from(start);
    }
    if (steps == 0) break;
    for (int step = 0; step < steps;) {
      const int reached = march(group, step, steps);
      if (!progress.advance(static_cast<std::size_t>(reached - step) * count)) return;
      step = reached;
    }
    for (int k = 0; k < count; ++k) runs[k].collect(group, k, start);
  }
  for (int k = 0; k < count; ++k) runs[k].leave(group, k);
}

}  // namespace

template <Isa>
std::size_t group_size() {
  return lanes<GroupNumber>;
}

template <Isa>
void simulate_group(const History& history, std::size_t first, std::size_t count,
                    Progress& progress) {
  if (count == 1) {
    simulate_lanes(history, first, 1, progress, march_point);
  } else {
    simulate_lanes(history, first, static_cast<int>(count), progress, march_group);
  }
}

template std::size_t group_size<compiled_isa>();
template void simulate_group<compiled_isa>(const History&, std::size_t, std::size_t, Progress&);

}  // namespace backstress
