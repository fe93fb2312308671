#include "maps/signal_nodes.hpp"

#include <algorithm>
#include <cmath>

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
  Counter(SignalSolver& owner, bool screens) : solver(owner), is_decided(!screens) {}

  Assessment assess(const PointHistory& rows) override {
    const SignalHistory& whole = solver.flowing.filled_in(rows, false);
    if (!is_decided || gives_bounds) {
      const HistoryBound bound = bound_of(whole, spectrum);
      gives_bounds = gives_bounds || solver.passing(bound).has_value();
      is_decided = true;
      if (gives_bounds) return {damage_within(bound)};
    }
    return solver.job.model.assess_signals({{&whole, 1}}, solver.workspace, solver.progress);
  }

  double damage_on(const planes::Plane& plane, const PointHistory& rows, bool is_first) override {
    const SignalHistory& whole = solver.flowing.filled_in(rows, is_first);
    if (gives_bounds) return damage_within(bound_of(whole, spectrum));
    return solver.job.model.signal_damage(whole, plane, solver.workspace, solver.progress, nullptr);
  }

  bool gives_bounds = false;
  bool may_break = false;  // a pass had stresses that the screen does not allow

 private:
  double damage_within(const HistoryBound& bound) {
    may_break = may_break || !(std::max(bound.stress, bound.von_mises) < solver.job.screen.stress);
    return correction_margin * solver.job.model.most_damage(bound);
  }

  SignalSolver& solver;
  bool is_decided;
  PathSpectrum spectrum;
};

SignalSolver::SignalSolver(const MapJob& settings, Progress& watcher)
    : job(settings),
      channels(*settings.load.prepared),
      progress(watcher),
      moduli(job.model.needs_strain() ? Moduli(job.notch.material.young, job.notch.material.poisson)
                                      : Moduli(1.0, 0.0)) {}

Superposition SignalSolver::superposition(std::size_t node) const {
  return {channels, moduli, job.nodes.stress + 6 * node * job.load.cases,
          job.nodes.static_stress + 6 * node, job.nodes.on_surface(node)};
}

double SignalSolver::severity(std::size_t node) const {
  const HistoryBound bound = superposition(node).bound();
  const double damage = job.model.most_damage(bound);
  if (!std::isfinite(bound.von_mises) || std::isnan(damage)) return 0.0;
  // Nodes whose stresses may be past the model's limit come first, by those stresses.
  constexpr double beyond_any_damage = 1e200;
  const bool is_past_limit =
      std::isinf(damage) && std::isfinite(job.model.most_damage({bound.path, 0, 0, 0, 0, true}));
  return is_past_limit ? beyond_any_damage * bound.stress : damage;
}

bool SignalSolver::stays_elastic(std::size_t node, double von_mises) const {
  const double first = norm(stress_deviator(read_vector<6>(job.nodes.static_stress + 6 * node)));
  return !job.yields(std::max(rounding * von_mises, first));
}

std::optional<double> SignalSolver::passing(const HistoryBound& bound) const {
  if (!(rounding * bound.stress < job.screen.stress &&
        rounding * bound.von_mises < job.screen.stress))
    return {};
  const double damage = job.model.most_damage(bound);
  if (!(damage * static_cast<double>(channels.repeats) < job.screen.damage)) return {};
  return damage;
}

NodeResult SignalSolver::for_whole_load(NodeResult result) const {
  result.damage *= static_cast<double>(channels.repeats);
  return result;
}

// Unless the first bound does, it leaves the node's history in `elastic`.
std::optional<NodeResult> SignalSolver::screened(std::size_t node) {
  const Superposition stress = superposition(node);
  const HistoryBound rough = stress.bound();
  const bool screens = job.screen.damage > 0.0;
  std::optional<double> damage;
  if (screens && stays_elastic(node, rough.von_mises)) damage = passing(rough);
  if (!damage) {
    stress.write(elastic);
    peak = von_mises_peak(elastic);
    PathSpectrum spectrum;
    if (screens && std::isfinite(peak) && stays_elastic(node, peak))
      damage = passing(bound_of(elastic, spectrum));
  }
  if (!damage) return {};
  NodeResult result;
  result.damage = *damage;
  result.is_screened = true;
  return for_whole_load(result);
}

NodeResult SignalSolver::solve(std::size_t node) {
  const double* units = job.nodes.stress + 6 * node * job.load.cases;
  const double* start = job.nodes.static_stress + 6 * node;
  const auto is_finite = [](double value) { return std::isfinite(value); };
  if (!std::all_of(units, units + 6 * job.load.cases, is_finite) ||
      !std::all_of(start, start + 6, is_finite)) {
    return failure(Fault::not_finite, 0);
  }
  if (const std::optional<NodeResult> bounded = screened(node)) return *bounded;
  if (!std::isfinite(peak + farthest_sample(elastic.strain().part(0, 1)).distance))
    return failure(Fault::huge_strain, 0);

  if (stays_elastic(node, peak / rounding)) {
    CountedPass counted;
    counted.critical = job.model.assess_signals({{&elastic, 1}}, workspace, progress);
    counted.life.damage = counted.critical.damage;
    return for_whole_load(result_of(counted));
  }
  flowing.pick(elastic, start);
  Counter bounding(*this, job.screen.damage > 0.0);
  NodeResult result = solve_yielding(node, bounding);
  if (!bounding.gives_bounds) return result;
  result.is_screened = true;
  if (result.fault == Fault::none && result.damage < job.screen.damage && !bounding.may_break)
    return result;
  Counter exact(*this, false);
  return solve_yielding(node, exact);
}

NodeResult SignalSolver::solve_yielding(std::size_t node, Counter& counter) {
  NodeResult result;
  LifeRun run{job.model, workspace, progress, job.notch.tolerance};
  run.counter = &counter;
  NodeSolver(job.notch, job.load, job.nodes)
      .run_rows(
          node, flowing.point(), flowing.count(), run,
          [&](std::size_t /*node*/, const CountedPass& counted) { result = result_of(counted); });
  if (result.fault != Fault::none)
    result.step = static_cast<std::int64_t>(flowing.step(static_cast<std::size_t>(result.step)));
  return for_whole_load(result);
}

}  // namespace backstress
