#include "notches/notch.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "material/stored_state.hpp"
#include "notches/driving_path.hpp"

namespace backstress {
namespace {

constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
constexpr std::size_t window_steps = 256;

}  // namespace

double Notch::growth(double p, double f_np) const {
  double gain = nonproportional_gain * f_np;
  if (isotropic_gain != 0.0) gain -= isotropic_gain * std::expm1(-isotropic_rate * p);
  // The first percent is left out, which spares most runs the corrector.
  return std::max(1.0 + gain - std::clamp(gain, -0.01, 0.01), 0.05);
}

bool Notch::is_isotropic() const {
  return std::all_of(curve.surfaces.begin(), curve.surfaces.end(),
                     [](const auto& surface) { return surface.biaxial_weight == 0.0; });
}

Model Notch::sprung_material() const {
  Model sprung = material;
  sprung.young = spring;
  sprung.poisson = 0.0;
  return sprung;
}

std::size_t Notch::stage_count() const {
  return isotropic_gain != 0.0 || nonproportional_gain != 0.0 ? 2 : 1;
}

std::size_t Notch::stage_size() const {
  return state_size + 5 * std::max(curve.surfaces.size(), unhardened_curve.surfaces.size());
}

// Structure and material of every lane, taken through a window of steps at a time.
class NotchGroup::Stage {
 public:
  struct Input {
    Deviator pseudo_stress;
    double growth;
  };
  using Inputs = std::vector<std::vector<Input>>;  // by lane; a failed one has fewer steps

  Stage(const Notch& notch, const NotchCurve& curve, std::size_t count)
      : states(count * notch.state_size),
        outcomes(count),
        paths(count, DrivingPath(curve, notch.tolerance)) {}

  void run(const Notch& notch, const Model& sprung, double tolerance, const Inputs& inputs,
           std::size_t steps) {
    lay_out(notch, inputs, steps);
    const std::size_t count = paths.size();
    plastic_strains.resize(count * rows * 6);
    ps.resize(count * rows);
    f_nps.resize(count * rows);
    History history;
    history.points = count;
    history.steps = rows;
    const auto stride = static_cast<std::ptrdiff_t>(6 * rows);
    for (int k = 0; k < 6; ++k) history.channels[k] = {loads.data() + k, stride, 6, true};
    history.models = &sprung;
    history.tolerance = tolerance;
    history.max_strain = 1e3;
    history.states = states.data();
    history.outcomes = outcomes.data();
    history.plastic_strain = plastic_strains.data();
    history.p = ps.data();
    history.f_np = f_nps.data();
    history.stop_at_fault = false;
    simulate(history, 1);
  }

  [[nodiscard]] const Deviator& pseudo_stress(std::size_t lane) const {
    return paths[lane].pseudo_stress();
  }

  // Where the load leaves the normal open, `held` is the mean of n⊗n over the candidates. So a
  // uniaxial stress stays uniaxial.
  void face(std::size_t lane, const HeldStress& held) {
    const Tensor dyad{{held[0], held[1], held[2], 0.5 * held[3], 0.5 * held[4], 0.5 * held[5]}};
    paths[lane].face(stress_deviator(dyad));
  }

  // Each takes (notch.stage_size()) numbers.
  void save(const Notch& notch, std::size_t lane, double* saved) const {
    paths[lane].save(std::copy_n(&states[lane * notch.state_size], notch.state_size, saved));
  }
  void restore(const Notch& notch, std::size_t lane, const double* saved, const Input& last) {
    std::copy_n(saved, notch.state_size, &states[lane * notch.state_size]);
    const Deviator driving = notch.spring * strain_deviator(read_vector<6>(saved + stored::strain));
    paths[lane].restore(saved + notch.state_size, last.pseudo_stress, last.growth, driving);
  }

  // Where a lane's step lies in the outputs, which are NaN once it has failed.
  [[nodiscard]] std::size_t at(std::size_t lane, std::size_t step) const {
    return lane * rows + last_rows[step];
  }

  std::vector<double> states;
  std::vector<Outcome> outcomes;
  std::vector<std::vector<Deviator>> excesses;  // by lane and step
  std::vector<double> plastic_strains;
  std::vector<double> ps;
  std::vector<double> f_nps;

 private:
  // Lanes wait for each other at every row. So each step starts in the same row for all, and a
  // lane with fewer corners in it stands still.
  void lay_out(const Notch& notch, const Inputs& inputs, std::size_t steps) {
    const std::size_t count = paths.size();
    std::vector<std::size_t> ends(count * steps);
    std::vector<std::size_t> widths(steps, 1);
    excesses.resize(count);
    for (std::size_t lane = 0; lane < count; ++lane) {
      DrivingPath& path = paths[lane];
      path.corners.assign(1,
                          path.corners.empty() ? Deviator::zero() : Deviator(path.corners.back()));
      excesses[lane].clear();
      for (std::size_t step = 0; step < steps; ++step) {
        const std::size_t before = path.corners.size();
        if (step < inputs[lane].size()) {
          const Input& input = inputs[lane][step];
          excesses[lane].push_back(path.extend(input.pseudo_stress, input.growth));
        }
        widths[step] = std::max(widths[step], path.corners.size() - before);
        ends[lane * steps + step] = path.corners.size() - 1;
      }
    }
    rows = 0;
    last_rows.clear();
    for (const std::size_t width : widths) last_rows.push_back((rows += width) - 1);

    loads.resize(count * rows * 6);
    double* load = loads.data();
    for (std::size_t lane = 0; lane < count; ++lane) {
      std::size_t corner = 0;
      for (std::size_t step = 0; step < steps; ++step) {
        for (std::size_t i = 0; i < widths[step]; ++i) {
          corner = std::min(corner + 1, ends[lane * steps + step]);
          const Tensor strain = strain_tensor((1.0 / notch.spring) * paths[lane].corners[corner]);
          load = std::copy_n(&strain[0], 6, load);
        }
      }
    }
  }

  std::vector<DrivingPath> paths;
  std::size_t rows = 0;
  std::vector<std::size_t> last_rows;
  std::vector<double> loads;
};

NotchGroup::NotchGroup(const Notch& settings, std::size_t count)
    : tolerance(settings.tolerance),
      notch(settings),
      sprung(settings.sprung_material()),
      outcomes(count),
      last_tensors(count),
      predictor(std::make_unique<Stage>(settings, settings.curve, count)) {
  if (notch.isotropic_gain != 0.0) {
    corrector = std::make_unique<Stage>(notch, notch.unhardened_curve, count);
  }
}

NotchGroup::~NotchGroup() = default;

bool NotchGroup::advance(const NotchPoint* points, std::size_t steps, Progress& progress) {
  if (!notch.is_isotropic()) {
    for (std::size_t lane = 0; lane < outcomes.size(); ++lane) {
      predictor->face(lane, points[lane].held);
      if (corrector) corrector->face(lane, points[lane].held);
    }
  }
  for (std::size_t start = 0; start < steps; start += window_steps) {
    if (!progress.advance(0)) return false;
    const std::size_t length = std::min(window_steps, steps - start);
    advance_window(points, start, length);
    steps_done += length;
  }
  return true;
}

void NotchGroup::advance_window(const NotchPoint* points, std::size_t start, std::size_t steps) {
  const double limit = notch.curve.surfaces.back().radius;
  Stage::Inputs inputs(outcomes.size());
  for (std::size_t lane = 0; lane < inputs.size(); ++lane) {
    Outcome& outcome = outcomes[lane];
    inputs[lane].reserve(steps);
    for (std::size_t step = 0; step < steps && outcome.fault == Fault::none; ++step) {
      const Tensor pseudo = read_vector<6>(points[lane].pseudo_stress + 6 * (start + step));
      const Deviator deviator = stress_deviator(pseudo);
      if (norm(deviator) <= limit) {
        inputs[lane].push_back({deviator, 1.0});
        continue;
      }
      const auto finite = [](double value) { return std::isfinite(value); };
      const bool is_number = std::all_of(&pseudo[0], &pseudo[0] + 6, finite);
      outcome.fault = is_number ? Fault::huge_strain : Fault::not_finite;
      outcome.step = static_cast<std::int64_t>(steps_done + step);
    }
  }

  // Without isotropic hardening the two curves are one, and so are the stages until it hardens.
  std::unique_ptr<Stage> spare;
  if (!corrector && notch.nonproportional_gain != 0.0) {
    spare = std::make_unique<Stage>(*predictor);
  }
  predictor->run(notch, sprung, tolerance, inputs, steps);
  for (std::size_t lane = 0; lane < inputs.size() && (corrector || spare); ++lane) {
    for (std::size_t step = 0; step < inputs[lane].size(); ++step) {
      const std::size_t at = predictor->at(lane, step);
      if (std::isnan(predictor->ps[at])) {
        inputs[lane].resize(step);
        break;
      }
      inputs[lane][step].growth = notch.growth(predictor->ps[at], predictor->f_nps[at]);
      if (!corrector && inputs[lane][step].growth != 1.0) corrector.swap(spare);
    }
  }
  if (corrector) corrector->run(notch, sprung, tolerance, inputs, steps);
  for (std::size_t lane = 0; lane < inputs.size(); ++lane) {
    collect(corrector ? *corrector : *predictor, lane, points[lane], start, steps);
  }
}

void NotchGroup::collect(const Stage& stage, std::size_t lane, const NotchPoint& point,
                         std::size_t start, std::size_t steps) {
  Outcome& outcome = outcomes[lane];
  outcome.dimensions = std::max(outcome.dimensions, stage.outcomes[lane].dimensions);
  outcome.substeps += stage.outcomes[lane].substeps;
  const Compliance compliance(notch.material);
  auto& [stress, strain] = last_tensors[lane];
  for (std::size_t step = 0; step < steps; ++step) {
    const std::size_t at = stage.at(lane, step);
    const std::size_t row = start + step;
    const bool lost = step >= stage.excesses[lane].size() || std::isnan(stage.ps[at]);
    const auto index = static_cast<std::int64_t>(steps_done + step);
    if (lost && (outcome.fault == Fault::none || index < outcome.step)) {
      outcome.fault = Fault::cannot_follow;
      outcome.step = index;
    }
    const double poison = lost ? not_a_number : 1.0;
    const Tensor plastic = poison * read_vector<6>(&stage.plastic_strains[6 * at]);
    Deviator residual = -notch.spring * strain_deviator(plastic);
    if (!lost) {
      residual += stage.excesses[lane][step];
      outcome.largest_strain =
          std::max(outcome.largest_strain, norm(strain_deviator(plastic)) / 1.5);
    }
    stress = read_vector<6>(point.pseudo_stress + 6 * row) + residual_stress(point.held, residual);
    strain = compliance.strain(stress) + plastic;
    if (point.stress != nullptr) write_vector(stress, point.stress + 6 * row);
    if (point.strain != nullptr) write_vector(strain, point.strain + 6 * row);
    if (point.plastic_strain != nullptr) write_vector(plastic, point.plastic_strain + 6 * row);
    if (point.p != nullptr) point.p[row] = poison * stage.ps[at];
    if (point.f_np != nullptr) point.f_np[row] = poison * stage.f_nps[at];
  }
}

void NotchGroup::write_state(std::size_t point, double* state) const {
  if (outcomes[point].fault != Fault::none) {
    std::fill_n(state, notch.state_size, not_a_number);
    return;
  }
  const Stage& stage = corrector ? *corrector : *predictor;
  std::copy_n(&stage.states[point * notch.state_size], notch.state_size, state);
  write_vector(last_tensors[point][0], state + stored::stress);
  write_vector(last_tensors[point][1], state + stored::strain);
}

void NotchGroup::save(std::size_t point, double* saved) const {
  const bool has_failed = outcomes[point].fault != Fault::none;
  std::fill_n(saved, notch.saved_size(), has_failed ? not_a_number : 0.0);
  if (has_failed) return;
  (corrector ? corrector : predictor)->save(notch, point, saved);
  if (notch.stage_count() == 2) predictor->save(notch, point, saved + notch.stage_size());
  write_vector(predictor->pseudo_stress(point), saved + notch.saved_size() - 5);
}

void NotchGroup::restore(std::size_t point, const double* saved) {
  if (!std::all_of(saved, saved + notch.saved_size(), [](double x) { return std::isfinite(x); })) {
    outcomes[point].fault = Fault::bad_state;
    return;
  }
  const Deviator pseudo_stress = read_vector<5>(saved + notch.saved_size() - 5);
  const double* predicted = saved + (notch.stage_count() - 1) * notch.stage_size();
  const double growth = notch.growth(predicted[stored::p], predicted[stored::f_np]);
  // The moment is left out, since the engine clears it in the first stage alone.
  const auto are_twins = [&] {
    return std::equal(saved, saved + stored::moment, predicted) &&
           std::equal(saved + stored::time, saved + notch.stage_size(), predicted + stored::time);
  };
  if (!corrector && (growth != 1.0 || !are_twins()))
    corrector = std::make_unique<Stage>(*predictor);
  predictor->restore(notch, point, corrector ? predicted : saved, {pseudo_stress, 1.0});
  if (corrector) corrector->restore(notch, point, saved, {pseudo_stress, growth});
}

}  // namespace backstress
