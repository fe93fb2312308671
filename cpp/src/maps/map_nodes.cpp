#include "maps/map_nodes.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "cycling/period.hpp"
#include "material/stored_state.hpp"
#include "notches/notch_pass.hpp"

namespace backstress {
namespace {

Deviator deviator_at(const double* stress) { return stress_deviator(read_vector<6>(stress)); }

// Component by component: a block copy would wait for them to reach memory first.
BACKSTRESS_INLINE void set_row(std::vector<double>& rows, std::size_t step, const Tensor& tensor) {
  for (int k = 0; k < 6; ++k) rows[6 * step + k] = tensor[k];
}

template <class Stress>
BACKSTRESS_INLINE Stress superposed(const MapLoad& load, std::size_t step, const Stress& start,
                                    const Stress* units) {
  if (load.channels == nullptr) return start + units[step];
  Stress sum = start;
  for (std::size_t c = 0; c < load.cases; ++c)
    sum += load.channels[step * load.cases + c] * units[c];
  return sum;
}

}  // namespace

std::size_t ResponseFamily::find(double size) const {
  const auto above = static_cast<std::size_t>(std::upper_bound(sizes, sizes + count, size) - sizes);
  return above > 0 && above < count && trusted[above - 1] ? above - 1 : count;
}

void NodeSolver::clear(NodeHistory& history) const {
  for (auto* tensors : {&history.stress, &history.strain, &history.plastic_strain}) {
    tensors->resize(6 * load.steps);
  }
  history.p.resize(load.steps);
  history.f_np.resize(load.steps);
  history.state.assign(notch.state_size, 0.0);
  history.outcome = {};
}

void NodeSolver::superpose(std::size_t node, std::vector<double>& stress) const {
  const Tensor start = read_vector<6>(nodes.static_stress + 6 * node);
  std::vector<Tensor> units(load.cases);
  for (std::size_t c = 0; c < load.cases; ++c) {
    units[c] = read_vector<6>(nodes.stress + 6 * (node * load.cases + c));
  }
  stress.resize(6 * load.steps);
  for (std::size_t step = 0; step < load.steps; ++step) {
    set_row(stress, step, superposed(load, step, start, units.data()));
  }
}

HeldStress NodeSolver::held(std::size_t node, const double* pseudo_stress,
                            std::size_t steps) const {
  return nodes.on_surface(node) ? held_on_surface(nodes.normals + 3 * node)
                                : held_under(pseudo_stress, steps);
}

double NodeSolver::peak_stress(std::size_t node) const {
  const Deviator start = deviator_at(nodes.static_stress + 6 * node);
  std::vector<Deviator> units(load.cases);
  for (std::size_t c = 0; c < load.cases; ++c) {
    units[c] = deviator_at(nodes.stress + 6 * (node * load.cases + c));
  }
  double largest = norm_squared(start);
  for (std::size_t step = 0; step < load.steps; ++step) {
    const double size = norm_squared(superposed(load, step, start, units.data()));
    if (std::isnan(size)) return std::numeric_limits<double>::infinity();
    largest = std::max(largest, size);
  }
  return std::sqrt(largest);
}

double NodeSolver::unit_size(std::size_t node) const {
  return norm(deviator_at(nodes.stress + node * load.cases * 6));
}

void NodeSolver::keep_elastic(std::size_t node, NodeHistory& history) const {
  clear(history);
  superpose(node, history.stress);
  const Compliance compliance(notch.material);
  for (std::size_t step = 0; step < load.steps; ++step) {
    set_row(history.strain, step, compliance.strain(read_vector<6>(&history.stress[6 * step])));
  }
  std::copy_n(&history.stress[6 * (load.steps - 1)], 6, &history.state[stored::stress]);
  std::copy_n(&history.strain[6 * (load.steps - 1)], 6, &history.state[stored::strain]);
}

void NodeSolver::interpolate(std::size_t node, const ResponseFamily& family, std::size_t pass,
                             NodeHistory& history) const {
  clear(history);
  const double size = unit_size(node);
  const std::size_t below = family.find(size);
  const double t = (size - family.sizes[below]) / (family.sizes[below + 1] - family.sizes[below]);
  history.outcome.largest_strain = (1.0 - t) * family.peaks[below] + t * family.peaks[below + 1];

  const Compliance compliance(notch.material);
  const Tensor unit = read_vector<6>(nodes.stress + 6 * node);
  const Deviator direction = (1.0 / size) * stress_deviator(unit);
  const Tensor residual = residual_stress(held(node, &unit[0], 1), direction);
  const Tensor flow = strain_tensor(1.5 * direction);
  const std::size_t passes = load.periodic ? 2 : 1;
  const double* lower = family.responses + (below * passes + pass) * load.steps * 2;
  const double* upper = lower + passes * load.steps * 2;
  for (std::size_t step = 0; step < load.steps; ++step) {
    const auto blend = [&](std::size_t at) { return (1.0 - t) * lower[at] + t * upper[at]; };
    const Tensor stress = load.channels[step] * unit + blend(2 * step) * residual;
    set_row(history.stress, step, stress);
    set_row(history.strain, step, compliance.strain(stress) + blend(2 * step + 1) * flow);
  }
}

void NodeSolver::read_elastoplastic(std::size_t node, NodeHistory& history) const {
  keep_elastic(node, history);
  // Nodal stresses are extrapolated, so Hooke's law misses them a little where nothing yields.
  const double noise = 0.02 * notch.material.yield_radius / notch.material.young;
  Memory<double, 5> path{Deviator::zero(), 0.0, 0.0, {}, Symmetric<double, 5>::zero()};
  const auto plastic_at = [&](std::size_t step) {
    const Tensor total = read_vector<6>(nodes.strain + 6 * (node * load.steps + step));
    return strain_deviator(total - read_vector<6>(&history.strain[6 * step]));
  };
  path.plastic_strain = plastic_at(load.periodic ? load.steps - 1 : 0);
  const Deviator start = path.plastic_strain;
  double reach = 0.0;
  Outcome& outcome = history.outcome;
  for (std::size_t step = 0; step < load.steps; ++step) {
    const double* total = nodes.strain + 6 * (node * load.steps + step);
    const Deviator plastic = plastic_at(step);
    const bool is_huge = std::any_of(total, total + 6, [](double e) { return std::abs(e) > 0.5; });
    if (outcome.fault == Fault::none && (is_huge || !std::isfinite(norm(plastic)))) {
      outcome.fault = std::isfinite(norm(plastic)) ? Fault::huge_strain : Fault::not_finite;
      outcome.step = static_cast<std::int64_t>(step);
    }
    path.flow(norm(plastic - path.plastic_strain) / 1.5, 0.5 * (plastic + path.plastic_strain),
              plastic);
    reach = std::max(reach, norm(plastic - start) / 1.5);
    outcome.largest_strain = std::max(outcome.largest_strain, norm(plastic) / 1.5);
    std::copy_n(total, 6, &history.strain[6 * step]);
    write_vector(strain_tensor(plastic), &history.plastic_strain[6 * step]);
    history.p[step] = path.p;
    history.f_np[step] = 0.0;
  }
  if (outcome.largest_strain <= noise) outcome.largest_strain = 0.0;
  double* state = history.state.data();
  std::copy_n(&history.strain[6 * (load.steps - 1)], 6, state + stored::strain);
  write_vector(path.plastic_strain, state + stored::plastic_strain);
  state[stored::p] = path.p;
  if (reach > noise) write_vector(path.moment, state + stored::moment);
}

std::vector<NodeSolver::Start> NodeSolver::apply_static(const std::size_t* group, std::size_t count,
                                                        Progress& progress) const {
  std::vector<NotchPoint> points(count);
  std::vector<Tensor> stresses(count, Tensor::zero());
  for (std::size_t lane = 0; lane < count; ++lane) {
    points[lane].pseudo_stress = nodes.static_stress + 6 * group[lane];
    points[lane].stress = &stresses[lane][0];
  }
  NotchGroup run(notch, count);
  run.advance(points.data(), 1, progress);
  std::vector<Start> starts;
  for (std::size_t lane = 0; lane < count; ++lane) {
    starts.push_back(
        {Values(notch.saved_size()), run.outcome(lane), norm(stress_deviator(stresses[lane]))});
    run.save(lane, starts.back().saved.data());
  }
  return starts;
}

bool NodeSolver::integrate(const std::size_t* group, std::size_t count, NodeHistory* histories,
                           Progress& progress) const {
  const std::vector<Start> starts = apply_static(group, count, progress);
  NotchGroup run(notch, count);
  std::vector<Values> pseudo(count);
  std::vector<NotchPoint> points;
  for (std::size_t lane = 0; lane < count; ++lane) {
    NodeHistory& history = histories[lane];
    clear(history);
    superpose(group[lane], pseudo[lane]);
    points.push_back({pseudo[lane].data(), held(group[lane], pseudo[lane].data(), load.steps),
                      history.stress.data(), history.strain.data(), history.plastic_strain.data(),
                      history.p.data(), history.f_np.data()});
    run.restore(lane, starts[lane].saved.data());
  }
  if (!run.advance(points.data(), load.steps, progress)) return false;
  for (std::size_t lane = 0; lane < count; ++lane) {
    run.write_state(lane, histories[lane].state.data());
    const Outcome& before = starts[lane].outcome;
    Outcome& outcome = histories[lane].outcome = run.outcome(lane);
    outcome.largest_strain = std::max(outcome.largest_strain, before.largest_strain);
    if (before.fault != Fault::none) outcome = before;
  }
  return true;
}

void NodeSolver::Start::add_to(RepeatedLife& life) const {
  life.peak_stress = std::max(life.peak_stress, stress);
  life.peak_plastic_strain = std::max(life.peak_plastic_strain, outcome.largest_strain);
  if (outcome.fault != Fault::none) life.fault = outcome.fault;
}

void NodeSolver::run_pass(std::size_t node, Pass& pass, const LifeRun& run,
                          const Finish& finish) const {
  const Start start = apply_static(&node, 1, run.progress)[0];
  const auto report = [&](CountedPass counted) {
    start.add_to(counted.life);
    finish(node, counted);
  };
  States states{start.saved};
  if (load.periodic)
    return repeated_lives(pass, std::move(states), {nodes.on_surface(node)}, run, report);

  pass.run({0}, states, {run.tolerance, Keep::tensors});
  if (!run.progress.advance(0)) return;
  const PassOutputs outputs = pass.outputs(0);
  CountedPass counted;
  counted.life.fault = outputs.outcome.fault;
  counted.life.step = outputs.outcome.step;
  counted.life.peak_plastic_strain = outputs.outcome.largest_strain;
  counted.state = states.data();
  if (counted.life.fault == Fault::none) {
    counted.critical = run.counter->assess({outputs.stress, outputs.strain, pass.steps(), false});
  }
  counted.life.damage = counted.critical.damage;
  report(counted);
}

void NodeSolver::repeat(const std::size_t* group, std::size_t count, const LifeRun& run,
                        const Finish& finish) const {
  const std::vector<Start> starts = apply_static(group, count, run.progress);
  std::vector<Values> pseudo(count);
  std::vector<std::size_t> periods(count);
  for (std::size_t lane = 0; lane < count; ++lane) {
    superpose(group[lane], pseudo[lane]);
    periods[lane] = shortest_period(pseudo[lane].data(), load.steps, 6);
  }
  // Lanes share the length of their pass. As a rule, all have the same.
  for (Lanes left = all_lanes(count); !left.empty();) {
    const std::size_t period = periods[left[0]];
    const Lanes lanes = those(left, [&](std::size_t lane) { return periods[lane] == period; });
    left = those(left, [&](std::size_t lane) { return periods[lane] != period; });
    std::vector<NotchPoint> points;
    std::vector<bool> on_surface;
    States states;
    for (const std::size_t lane : lanes) {
      points.push_back({pseudo[lane].data(), held(group[lane], pseudo[lane].data(), period)});
      on_surface.push_back(nodes.on_surface(group[lane]));
      states.push_back(starts[lane].saved);
    }
    NotchPass pass(notch, std::move(points), period, run.progress);
    repeated_lives(pass, std::move(states), on_surface, run, [&](CountedPass counted) {
      const Start& start = starts[lanes[counted.lane]];
      RepeatedLife& life = counted.life;
      const std::size_t repeats = load.steps / period;
      life.damage *= static_cast<double>(repeats);
      start.add_to(life);
      finish(group[lanes[counted.lane]], counted);
    });
  }
}

}  // namespace backstress
