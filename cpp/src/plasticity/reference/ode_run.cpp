// Drives a solver of differential equations through a history.
//
// The rates jump at each corner of the load and at the onset of yield, and a multistep method must
// start afresh there. So the solver gets one smooth plastic stretch at a time, however many samples
// lie on it, and the elastic stretches are taken in closed form.
#include "plasticity/reference/rate_equations.hpp"

#include <algorithm>

#include "plasticity/piece.hpp"
#include "plasticity/reference/formulations.hpp"
#include "plasticity/reference/single_point.hpp"

namespace backstress {
namespace {

template <class Form>
class StateSpaceRun final : public FlowEquations {
  static constexpr int D = Form::dimensions;
  using Vec = Vector<double, D>;
  using Variables = typename StateSpace<Form>::Variables;

 public:
  explicit StateSpaceRun(SinglePoint& single)
      : point(single),
        c(point.constants()),
        form(point.material(), point.control, point.subspace()),
        equations(c, form),
        from(trial(point.starting_load())) {
    const State<double, 5>& kept = point.kept;
    path.plastic_strain = in_frame(form.frame, kept.plastic_strain);
    path.p = kept.p;
    path.moment = Symmetric<double, D>::zero();
    now.stress = from + form.stress_by_flow(path.plastic_strain);
    now.strain = form.elastic_strain(now.stress) + path.plastic_strain;
    now.p = kept.p;
    now.polarization = matrix_in_frame(form.polarization_frame, kept.polarization);
    now.f_np = kept.f_np;
    for (int i = 0; i < c.pack_count; ++i) {
      now.backstresses[i] = in_frame(form.frame, kept.packs[i]);
    }
  }

  void run(const FlowSolver& solver, Progress& progress) {
    for (std::size_t step = 0; step < point.usable_steps();) {
      const std::size_t count = follow_line(step, solver);
      if (!progress.advance(count)) return;
      step += count;
    }
    State<double, 5>& kept = point.kept;
    kept.plastic_strain = from_frame(form.frame, path.plastic_strain);
    kept.p = path.p;
    kept.polarization = matrix_from_frame(form.polarization_frame, now.polarization);
    kept.f_np = max(now.f_np, 0.0);
    kept.moment += matrix_from_frame(form.frame, path.moment);
    for (int i = 0; i < c.pack_count; ++i) {
      kept.packs[i] = from_frame(form.frame, now.backstresses[i]);
    }
    point.finish(solver_steps);
  }

  [[nodiscard]] int size() const override { return equations.size(); }

  void rates(const double* x, double* rate) const override {
    Variables result;
    equations.rates(unpack(x), load_rate, result);
    pack(result, rate);
  }

  void jacobian(const double* x, double* matrix) const override {
    const int n = size();
    std::vector<double> moved(x, x + n);
    std::vector<double> typical(n);
    std::vector<double> before(n);
    std::vector<double> after(n);
    const double yield_strain = c.yield_radius / c.two_shear;
    fill(typical.data(), c.yield_radius, yield_strain, yield_strain);
    rates(x, before.data());
    for (int j = 0; j < n; ++j) {
      const double change = 1.5e-8 * max(abs(x[j]), typical[j]);
      moved[j] += change;
      rates(moved.data(), after.data());
      moved[j] = x[j];
      for (int i = 0; i < n; ++i) {
        // The solver learns of an impossible state from the rates, and must still factorise this.
        const double slope = (after[i] - before[i]) / change;
        matrix[i * n + j] = std::isfinite(slope) ? slope : 0.0;
      }
    }
  }

  // Stresses count in MPa, whatever the material's unit: a metal's modulus is of the order of 1e5.
  void units(double* unit) const override {
    fill(unit, std::pow(10.0, std::round(std::log10(point.material().young / 1e5))), 1.0, 1.0);
  }

  void pass(const double* x) override {
    ++solver_steps;
    extend_path(unpack(x));
  }

 private:
  static constexpr std::size_t most_samples = 1024;  // on one line, to bound the solver's memory

  [[nodiscard]] Vec trial(const Tensor& load) const {
    return form.stress(point.control.stress(load, Tensor::zero()));
  }

  // The trial stress of each sample on the straight line that begins at `first`, less `from`.
  [[nodiscard]] std::vector<Vec> straight_line(std::size_t first) const {
    std::vector<Vec> line{trial(point.load(first)) - from};
    for (std::size_t step = first + 1; step < point.usable_steps() && line.size() < most_samples;
         ++step) {
      const Vec next = trial(point.load(step)) - from;
      const Vec last = line.back();
      const double share = dot(last, next) / norm_squared(next);
      if (!(share <= 1.0 && share >= 0.0)) break;
      if (norm_squared(last - share * next) > square(1e-12) * norm_squared(next)) break;
      line.push_back(next);
    }
    return line;
  }

  // The share of a straight change of the trial stress that is elastic.
  [[nodiscard]] double elastic_share(const Vec& change) const {
    const Vec relative = equations.relative_stress(now);
    const Vec load = form.deviator(change);
    const double radius_squared =
        max(square(yield_radius_at(c, now.p).value), norm_squared(relative));
    if (norm_squared(relative + load) <= radius_squared * (1.0 + 1e-14)) return 1.0;
    return min(exit_time(relative, load, radius_squared), 1.0);
  }

  [[nodiscard]] bool is_overloaded(std::size_t step) const {
    const Deviator stress = in_frame(point.subspace(), point.control.trial(point.load(step)));
    return prescribed_squared(point.subspace(), stress) >= square(c.stress_bound) * (1.0 - 1e-12);
  }

  // Returns how many samples it has dealt with.
  std::size_t follow_line(std::size_t first, const FlowSolver& solver) {
    std::vector<Vec> line = straight_line(first);
    for (std::size_t k = 0; k < line.size(); ++k) {
      if (!is_overloaded(first + k)) continue;
      point.fail(first + k);
      line.resize(k);
    }
    if (line.empty()) return 0;

    const Vec change = line.back();
    const double onset = elastic_share(change);
    std::size_t step = first;
    std::vector<double> times;  // from 0 at the onset of yield to 1 at the end
    for (const Vec& sample : line) {
      const double share = onset < 1.0 ? dot(sample, change) / norm_squared(change) : 0.0;
      if (times.empty() && share <= onset) {
        write(step++, now);
      } else {
        times.push_back(max((share - onset) / (1.0 - onset), times.empty() ? 0.0 : times.back()));
      }
    }
    from = trial(point.load(first + line.size() - 1));
    equations.load_elastically(now, onset * change);
    load_rate = (1.0 - onset) * change;
    if (!times.empty()) flow(step, times, solver);
    return line.size();
  }

  void flow(std::size_t first, const std::vector<double>& times, const FlowSolver& solver) {
    const std::size_t n = size();
    std::vector<double> start(n);
    pack(now, start.data());
    path_normal = equations.normal(now);
    const std::vector<double> rows = solver(*this, start.data(), times);
    const std::size_t reached = rows.size() / n;
    for (std::size_t k = 0; k < reached; ++k) {
      now = unpack(rows.data() + k * n);
      equations.return_to_surface(now);
      write(first + k, now);
    }
    extend_path(now);
    if (reached < times.size()) point.fail(first + reached);
  }

  // The midpoint is that of the cubic along the flow directions at both ends.
  void extend_path(const Variables& x) {
    const Vec end = equations.plastic_strain(x);
    const Vec normal = equations.normal(x);
    const double length = x.p - path.p;
    const Vec bulge = (1.5 / 8.0 * length) * (path_normal - normal);
    path.flow(length, 0.5 * (path.plastic_strain + end) + bulge, end);
    path.p = x.p;
    path_normal = normal;
  }

  void write(std::size_t step, const Variables& x) const {
    // Before any flow, the plastic strain would be the rounding error of a difference.
    const Vec plastic_strain = x.p == path.p ? path.plastic_strain : equations.plastic_strain(x);
    point.write(step, point.load(step), form.plastic_tensor(plastic_strain), x.p, max(x.f_np, 0.0));
  }

  // A size for each variable. The `moi` rule's tensor is the cube of a small strain.
  void fill(double* sizes, double stress, double strain, double polarization) const {
    if (c.nonproportional_rule == NonproportionalRule::moi) {
      polarization *= square(c.yield_radius / c.two_shear);
    }
    sizes = std::fill_n(sizes, D, stress);
    sizes = std::fill_n(sizes, D + 1, strain);
    sizes = std::fill_n(sizes, triangle(Form::polarization_dimensions), polarization);
    sizes = std::fill_n(sizes, 1, 1.0);
    std::fill_n(sizes, D * c.pack_count, stress);
  }

  [[nodiscard]] Variables unpack(const double* values) const {
    Variables x;
    std::memcpy(&x, values, size() * sizeof(double));
    return x;
  }

  void pack(const Variables& x, double* values) const {
    std::memcpy(values, &x, size() * sizeof(double));
  }

  SinglePoint& point;
  const Constants<double>& c;
  Form form;
  StateSpace<Form> equations;
  Vec from;  // the trial stress at the last sample
  Vec load_rate = Vec::zero();
  Variables now{};
  // The RMOI is no part of the equations, so it is summed over the solver's steps.
  Memory<double, D> path{};
  Vec path_normal = Vec::zero();
  std::int64_t solver_steps = 0;
};

void run_in(int dimensions, SinglePoint& point, const FlowSolver& solver, Progress& progress) {
  switch (dimensions) {
    case 1:
      return StateSpaceRun<ReducedForm<1>>(point).run(solver, progress);
    case 2:
      return StateSpaceRun<ReducedForm<2>>(point).run(solver, progress);
    case 3:
      return StateSpaceRun<ReducedForm<3>>(point).run(solver, progress);
    case 5:
      return StateSpaceRun<ReducedForm<5>>(point).run(solver, progress);
    default:
      return StateSpaceRun<TensorForm>(point).run(solver, progress);
  }
}

}  // namespace

void simulate_state_space(const History& history, const FlowSolver& solver,
                          const Progress::Report& report) {
  Progress progress(history.points * history.steps, report);
  bool stopped = false;
  progress.run(history.points, 1, [&](std::size_t index) {
    if (stopped) return;
    SinglePoint point(history, index);
    if (!point.survey(progress)) return;
    stopped = history.min_dimensions > 1 && point.dimensions() > history.min_dimensions;
    if (stopped) return;
    run_in(std::max(point.dimensions(), history.min_dimensions), point, solver, progress);
    stopped = history.stop_at_fault && history.outcomes[index].fault != Fault::none;
  });
}

}  // namespace backstress
