// The best estimate: each Wang-Brown half-cycle's range, raised for a turning path and for a mean
// stress, on a life curve between the axial and the torsional one. It has no plane.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <stdexcept>

#include "fatigue/damage_bound.hpp"
#include "fatigue/half_cycles.hpp"
#include "fatigue/model_registry.hpp"
#include "fatigue/principal_stress.hpp"

namespace backstress {
namespace {

// The MOI range over the chord. No convex path has more than a circle, and no test had more.
constexpr double most_detour = root_three;

// The stresses of the loop that a half-cycle makes with its image through its mean.
struct StressLoop {
  double amplitude = 0;      // the largest von Mises distance from the mean
  double peak = 0;           // the largest principal stress, or zero if none is tensile
  double reversed_peak = 0;  // the same, if the mean were zero
  double triaxiality = 0;    // the RMS of the trace over that of the deviator, up to 1

  StressLoop(const StrainHalfCycles& counted, std::size_t row) {
    const Tensor first = counted.stress(counted.found.start[row]);
    const Tensor mean = 0.5 * (first + counted.stress(counted.found.end[row]));
    reach(mean, first - mean);

    double trace_moment = 0, deviator_moment = 0, last_trace = 0;
    Deviator last = Deviator::zero();
    counted.walk(row, [&](double position, bool starts_piece) {
      const Tensor swing = counted.stress(position) - mean;
      const Deviator deviator = stress_deviator(swing);
      const double trace = trace_of(swing);
      reach(mean, swing);
      amplitude = std::max(amplitude, norm(deviator));
      if (!starts_piece) {
        // Exact on a straight piece, so finer sampling changes nothing.
        const double length = norm(deviator - last);
        trace_moment += length * (trace * (trace + last_trace) + last_trace * last_trace);
        deviator_moment += length * (dot(deviator, deviator + last) + dot(last, last));
      }
      last = deviator;
      last_trace = trace;
    });
    triaxiality = trace_moment < deviator_moment ? std::sqrt(trace_moment / deviator_moment) : 1;
  }

  // In a uniaxial cycle, the largest stress over the amplitude.
  [[nodiscard]] double opening() const {
    return amplitude > 0 ? std::max(0.0, 1 + (peak - reversed_peak) / amplitude) : 1;
  }

 private:
  void reach(const Tensor& mean, const Tensor& swing) {
    for (const Tensor& side : {swing, -1.0 * swing}) {
      raise_to_principal(peak, mean + side);
      raise_to_principal(reversed_peak, side);
    }
  }
};

LifeEquation torsion_equation(ModelConstants& constants) {
  const LifeEquation curve{constants["shear_elastic"], constants["shear_b"],
                           constants["shear_plastic"], constants["shear_c"]};
  if (!(curve.elastic > 0 && curve.plastic > 0 && curve.b <= -0.01 && curve.c < curve.b))
    throw std::invalid_argument("the torsion curve must fall");
  return curve;
}

class BestEstimate final : public DamageModel {
 public:
  explicit BestEstimate(ModelConstants& constants)
      : axial(constants.life_equation()),
        torsion(torsion_equation(constants)),
        young(constants["young"]),
        poisson(constants["poisson"]),
        elastic_power(constants["elastic_power"]),
        plastic_power(constants["plastic_power"]),
        mean_exponent(constants["mean_exponent"]) {}

  [[nodiscard]] bool needs_strain() const override { return true; }
  [[nodiscard]] bool counts_path() const override { return true; }

  // Only of an elastic history, since plastic flow makes a turning path cost far more.
  //
  // The pieces of the half-cycles do not overlap, so few chords can be long for the path's length.
  // Each half-cycle also owns a stretch of time of its own, in which the path moves by half its
  // chord: up to its end, or to the first gap that holds another as long. So it drags a ball.
  [[nodiscard]] double most_damage(const HistoryBound& bound) const override {
    if (!bound.is_elastic) return DamageModel::most_damage(bound);
    constexpr double margin = 1.01;  // for single precision, and the ties of the count
    const PathSpectrum& path = *bound.path;
    const double part = 2 * path.radius / PathSpectrum::parts;
    const double part_amplitude = margin * 0.5 * std::sqrt(1.5) * bound.deviator_rate * part;
    if (!(part_amplitude > 0)) return part_amplitude;

    const double scale = 1 / (1 + poisson), turning = std::pow(most_detour, elastic_power);
    const double mean_strain = std::max(bound.stress, 0.0) / (scale * young);
    double sum = 0, below = 0;
    for (int parts = 0; parts < PathSpectrum::parts; ++parts) {
      double longer = 4 * path.most_cycles;  // half-cycles, with chords above this many parts
      if (parts > 0) longer = std::min(longer, path.travels[0] / (parts * part));
      for (std::size_t k = 1; k < path.travels.size(); ++k) {
        const double ball = PathSpectrum::corners[k] * part, drag = 0.5 * parts * part - ball;
        if (drag > 0) longer = std::min(longer, (path.travels[k] + ball) / drag);
      }
      const double straight = (parts + 1) * part_amplitude;
      const double amplitude =
          straight * turning * std::pow(1 + mean_strain / straight, mean_exponent);
      const double damage =
          0.5 * std::max(cycle_damage(amplitude, scale, 0), cycle_damage(amplitude, scale, 1));
      sum += margin * longer * (damage - below);
      below = damage;
    }
    return sum;
  }

 private:
  // A cycle's `range` is its MOI range, `parameter` the axial strain amplitude that stands for it,
  // and `normal_stress` its largest principal stress.
  Assessment count_damage(const PointHistory& history, LifeWorkspace& /*workspace*/,
                          Progress& progress, std::vector<DamagingCycle>* cycles) const override {
    constexpr double nudge = 1.01;
    const StrainHalfCycles counted(history, progress);
    Assessment sum;
    double nudged = 0;
    for (std::size_t row = 0; row < counted.size() && progress.advance(0); ++row) {
      const double chord = counted.found.chord[row], range = counted.found.moi_range[row];
      const double plastic = counted.plastic_share(row, young, poisson);
      const StressLoop loop(counted, row);

      // A turning path costs the more, the more of its strain is plastic. A mean stress acts on
      // the elastic strain alone, since plastic flow opens a crack in any case.
      const double power = elastic_power + (plastic_power - elastic_power) * plastic;
      const double turning = std::pow(std::clamp(range / chord, 1.0, most_detour), power);
      const double opening = plastic + (1 - plastic) * std::pow(loop.opening(), mean_exponent);
      const double amplitude = 0.5 * chord * turning * opening;

      const double scale = 1 / (1 + effective_poisson(poisson, plastic));
      const double damage = 0.5 * cycle_damage(amplitude, scale, loop.triaxiality);
      sum.damage += damage;
      nudged += 0.5 * cycle_damage(nudge * amplitude, scale, loop.triaxiality);
      if (cycles == nullptr) continue;
      DamagingCycle& cycle = cycles->emplace_back(counted.cycle(row, scale, range));
      cycle.normal_stress = loop.peak;
      cycle.parameter = scale * amplitude;
      cycle.damage = damage;
    }
    if (sum.damage > 0)
      sum.findings.load_exponent = std::log(nudged / sum.damage) / std::log(nudge);
    return sum;
  }

  // `amplitude` is that of the deviator. The logarithm of the life runs from the torsion curve at a
  // triaxiality of 0 to the axial one at 1.
  [[nodiscard]] double cycle_damage(double amplitude, double scale, double triaxiality) const {
    const double pulled = axial.damage(scale * amplitude);
    if (triaxiality == 1) return pulled;
    const double twisted = torsion.damage(2 / root_three * amplitude);
    return twisted > 0 ? twisted * std::pow(pulled / twisted, triaxiality) : 0;
  }

  LifeCurve axial, torsion;  // of the axial strain amplitude, and of the engineering shear strain's
  double young, poisson;
  double elastic_power, plastic_power;  // of the MOI range over the chord
  double mean_exponent;
};

const RegisteredModel registered("best-estimate", make_model<BestEstimate>);

}  // namespace
}  // namespace backstress
