#include "maps/signal_nodes.hpp"

#include <algorithm>
#include <cmath>

#include "maps/schedule_pass.hpp"
#include "material/stored_state.hpp"

namespace backstress {
namespace {

// Covers the rounding of single precision in a peak stress.
constexpr double rounding = 1.00001;
// Covers the tolerance of the notch correction in a bound on its result.
constexpr double correction_margin = 1.1;

NodeResult failure(Fault fault, std::size_t step) {
  NodeResult result;
  result.fault = fault;
  result.step = static_cast<std::int64_t>(step);
  return result;
}

}  // namespace

// Counts the whole history of a node that yields, from the samples that were corrected. If the
// first pass that it is shown can be screened, it gives only bounds from then on.
class SignalSolver::Counter final : public PassCounter {
 public:
  // `pass` is null if the load is no schedule.
  Counter(SignalSolver& owner, SchedulePass* pass, bool screens)
      : solver(owner), schedule(pass), is_decided(!screens) {}

  Assessment assess(const PointHistory& rows) override {
    const HistorySum sum = filled_in(rows, false);
    if (!is_decided || gives_bounds) {
      const Bound bound = solver.close_bound(sum);
      gives_bounds = gives_bounds || solver.passes(bound);
      is_decided = true;
      if (gives_bounds) return {damage_within(bound)};
    }
    return solver.job.model.assess_signals(sum, solver.workspace, solver.progress, nullptr);
  }

  double damage_on(const planes::Plane& plane, const PointHistory& rows, bool is_first) override {
    const HistorySum sum = filled_in(rows, is_first);
    if (gives_bounds) return damage_within(solver.close_bound(sum));
    double damage = 0.0;
    for (const auto& [history, weight] : sum) {
      damage += weight * solver.job.model.signal_damage(*history, plane, solver.workspace,
                                                        solver.progress, nullptr);
    }
    return damage;
  }

  std::optional<double> share_of_first_pass(const planes::Plane& plane) override {
    if (schedule == nullptr) return {};
    if (gives_bounds) return 0.0;
    return schedule->share_of_first_run(
        [&](const HistorySum& sum) { return solver.cycles_on(plane, sum); });
  }

  bool gives_bounds = false;
  bool may_break = false;  // a pass had stresses that the screen does not allow

 private:
  HistorySum filled_in(const PointHistory& rows, bool is_first) {
    if (schedule != nullptr) return schedule->filled_in(is_first).sum;
    solver.flowing[0].fill_in(rows, is_first, solver.corrected);
    return {{&solver.corrected, 1.0}};
  }

  double damage_within(const Bound& bound) {
    may_break = may_break || !solver.is_within_stresses(bound);
    return correction_margin * bound.damage;
  }

  SignalSolver& solver;
  SchedulePass* schedule;
  bool is_decided;
};

SignalSolver::SignalSolver(const MapJob& settings, Progress& watcher)
    : job(settings),
      channels(*settings.load.prepared),
      events(settings.load.events),
      progress(watcher),
      moduli(job.model.needs_strain() ? Moduli(job.notch.material.young, job.notch.material.poisson)
                                      : Moduli(1.0, 0.0)),
      histories(1 + (events == nullptr ? 0 : events->size())) {
  for (SignalHistory& history : histories) history.search = job.search;
  elastic.sum = {{histories.data(), 1.0}};
  if (events == nullptr) {
    in_order = elastic.sum;
    return;
  }
  std::size_t step = 0;
  for (std::size_t index = 0; index < events->size(); ++index) {
    const Event& event = (*events)[index];
    in_order.push_back({&histories[1 + index], event.repeats});
    elastic.pieces.push_back({index, step});
    step += event.channels.signals.steps();
    if (event.repeats == 1.0) continue;
    elastic.sum.push_back({&histories[1 + index], event.repeats - 1.0});
    elastic.events.push_back(index);
  }
}

Superposition SignalSolver::superposition(std::size_t node, const Channels& load) const {
  return {load, moduli, job.nodes.stress + 6 * node * job.load.cases,
          job.nodes.static_stress + 6 * node, job.nodes.on_surface(node)};
}

void SignalSolver::add(Bound& sum, const HistoryBound& bound, double weight) const {
  if (weight > 0.0) sum.damage += weight * job.model.most_damage(bound);
  // In this order, a NaN is kept.
  sum.stress = std::max(bound.stress, sum.stress);
  sum.von_mises = std::max(bound.von_mises, sum.von_mises);
}

SignalSolver::Bound SignalSolver::rough_bound(std::size_t node) const {
  Bound sum;
  add(sum, superposition(node, channels).bound(), 1.0);
  for (const std::size_t index : elastic.events) {
    const Event& event = (*events)[index];
    add(sum, superposition(node, event.channels).bound(), event.repeats - 1.0);
  }
  return sum;
}

SignalSolver::Bound SignalSolver::close_bound(const HistorySum& sum) const {
  Bound total;
  PathSpectrum spectrum;
  for (const auto& [history, weight] : sum) add(total, bound_of(*history, spectrum), weight);
  return total;
}

double SignalSolver::severity(std::size_t node) const {
  const Bound bound = rough_bound(node);
  if (!std::isfinite(bound.von_mises) || std::isnan(bound.damage)) return 0.0;
  // Nodes whose stresses may be past the model's limit come first, by those stresses.
  constexpr double beyond_any_damage = 1e200;
  const bool is_past_limit =
      std::isinf(bound.damage) &&
      std::isfinite(job.model.most_damage({&channels.spectrum, 0, 0, 0, 0, true}));
  return is_past_limit ? beyond_any_damage * bound.stress : bound.damage;
}

bool SignalSolver::stays_elastic(std::size_t node, double von_mises) const {
  const double first = norm(stress_deviator(read_vector<6>(job.nodes.static_stress + 6 * node)));
  return !job.yields(std::max(rounding * von_mises, first));
}

bool SignalSolver::is_within_stresses(const Bound& bound) const {
  return rounding * bound.stress < job.screen.stress &&
         rounding * bound.von_mises < job.screen.stress;
}

bool SignalSolver::passes(const Bound& bound) const {
  return is_within_stresses(bound) &&
         bound.damage * static_cast<double>(channels.repeats) < job.screen.damage;
}

NodeResult SignalSolver::for_whole_load(NodeResult result) const {
  result.damage *= static_cast<double>(channels.repeats);
  return result;
}

// Unless the first bound does, it leaves the node's histories in `elastic`.
std::optional<NodeResult> SignalSolver::screened(std::size_t node) {
  const auto as_result = [&](const Bound& bound) {
    NodeResult result;
    result.damage = bound.damage;
    result.is_screened = true;
    return for_whole_load(result);
  };
  const bool screens = job.screen.damage > 0.0;
  if (screens) {
    const Bound rough = rough_bound(node);
    if (stays_elastic(node, rough.von_mises) && passes(rough)) return as_result(rough);
  }
  superposition(node, channels).write(histories[0]);
  for (std::size_t index = 1; index < histories.size(); ++index)
    superposition(node, (*events)[index - 1].channels).write(histories[index]);
  peak = von_mises_peak(histories[0]);
  if (screens && std::isfinite(peak) && stays_elastic(node, peak)) {
    if (const Bound close = close_bound(elastic.sum); passes(close)) return as_result(close);
  }
  return {};
}

NodeResult SignalSolver::solve(std::size_t node, NodeDetails* details) {
  const double* units = job.nodes.stress + 6 * node * job.load.cases;
  const double* start = job.nodes.static_stress + 6 * node;
  const auto is_finite = [](double value) { return std::isfinite(value); };
  if (!std::all_of(units, units + 6 * job.load.cases, is_finite) ||
      !std::all_of(start, start + 6, is_finite)) {
    return failure(Fault::not_finite, 0);
  }
  if (const std::optional<NodeResult> bounded = screened(node)) return *bounded;
  if (!std::isfinite(peak + farthest_sample(histories[0].strain().part(0, 1)).distance))
    return failure(Fault::huge_strain, 0);
  if (stays_elastic(node, peak / rounding)) return solve_elastic(node, details);

  const bool takes_all = details != nullptr || job.search == Search::exhaustive;
  FlowingSamples::pick(job.notch, in_order, start, takes_all, flowing);
  return solve_yielding(node, job.screen.damage > 0.0, details);
}

NodeResult SignalSolver::solve_elastic(std::size_t node, NodeDetails* details) {
  if (elastic.sum.size() > 1 && job.model.counts_path()) {
    const auto entries = elastic.entries(events->size(), progress);
    for (std::size_t index = 0; index < entries.size(); ++index)
      histories[1 + index].entry = entries[index];
  }
  ScheduleSum::Cycles cycles;
  CountedPass counted;
  counted.critical = job.model.assess_signals(elastic.sum, workspace, progress,
                                              events == nullptr ? nullptr : &cycles);
  counted.life.damage = counted.critical.damage;
  if (events != nullptr) share_out(node, elastic, cycles, details);
  if (details != nullptr) details->plane = counted.critical.plane;
  return for_whole_load(result_of(counted));
}

NodeResult SignalSolver::solve_yielding(std::size_t node, bool screens, NodeDetails* details) {
  std::optional<SchedulePass> schedule;
  if (events != nullptr)
    schedule.emplace(job.notch, *events, flowing, job.model.counts_path(), progress);
  NotchPass plain(job.notch, {flowing[0].point()}, flowing[0].count(), progress);
  Counter counter(*this, schedule ? &*schedule : nullptr, screens);
  LifeRun run{job.model, workspace, progress, job.notch.tolerance};
  run.counter = &counter;
  if (details != nullptr) run.keep = Keep::everything;

  NodeResult result;
  const auto finish = [&](std::size_t /*node*/, const CountedPass& counted) {
    result = result_of(counted);
    if (!schedule || result.fault != Fault::none) return;
    result.is_unsettled = result.is_unsettled || schedule->was_given_up;
    if (counter.gives_bounds) return;
    const ScheduleSum& whole = schedule->filled_in(false);
    share_out(node, whole, cycles_on(counted.critical.plane, whole.sum), details);
    if (details == nullptr) return;
    details->plane = counted.critical.plane;
    details->yields = true;
    write_pass(counted.outputs, *counted.state, counted.start_p, details->history, 0);
  };
  NodeSolver(job.notch, job.load, job.nodes)
      .run_pass(node, schedule ? static_cast<Pass&>(*schedule) : plain, run, finish);
  if (!schedule && result.fault != Fault::none)
    result.step = static_cast<std::int64_t>(flowing[0].step(static_cast<std::size_t>(result.step)));
  result = for_whole_load(result);
  if (!counter.gives_bounds) return result;
  result.is_screened = true;
  const bool holds =
      result.fault == Fault::none && result.damage < job.screen.damage && !counter.may_break;
  return holds ? result : solve_yielding(node, false, details);
}

ScheduleSum::Cycles SignalSolver::cycles_on(const planes::Plane& plane, const HistorySum& sum) {
  ScheduleSum::Cycles cycles(sum.size());
  for (std::size_t part = 0; part < sum.size(); ++part)
    job.model.signal_damage(*sum[part].history, plane, workspace, progress, &cycles[part]);
  return cycles;
}

void SignalSolver::share_out(std::size_t node, const ScheduleSum& schedule,
                             const ScheduleSum::Cycles& cycles, NodeDetails* details) const {
  if (details != nullptr)
    schedule.place(cycles, [&](const EventCycle& cycle) { details->cycles.push_back(cycle); });
  if (job.event_damages == nullptr) return;
  const std::vector<double> damages = schedule.damages(cycles, events->size());
  std::copy(damages.begin(), damages.end(), job.event_damages + node * events->size());
}

}  // namespace backstress
