#include "fatigue/history_checks.hpp"

#include <algorithm>
#include <cmath>

#include "fatigue/history_rows.hpp"
#include "fatigue/principal_stress.hpp"
#include "material/stored_state.hpp"
#include "math/deviator.hpp"

namespace backstress {
namespace {

double traction_squared(const Tensor& stress) {
  return stress[2] * stress[2] + stress[4] * stress[4] + stress[5] * stress[5];
}

double size_squared(const Tensor& stress) {
  return norm_squared(stress) + stress[3] * stress[3] + stress[4] * stress[4] +
         stress[5] * stress[5];
}

// The least and the largest value of each component of `tensors`, (steps, 6).
struct Extremes {
  Tensor low, high;

  Extremes(const double* tensors, std::size_t steps) : low(read_vector<6>(tensors)), high(low) {
    for (std::size_t step = 1; step < steps; ++step) {
      for (int k = 0; k < 6; ++k) {
        low[k] = std::min(low[k], tensors[6 * step + k]);
        high[k] = std::max(high[k], tensors[6 * step + k]);
      }
    }
  }

  [[nodiscard]] Tensor middle() const { return 0.5 * (low + high); }
  [[nodiscard]] Tensor range() const { return high - low; }
};

Tensor mean_tensor(const double* tensors, std::size_t steps) {
  Tensor sum = Tensor::zero();
  for (std::size_t step = 0; step < steps; ++step) sum += read_vector<6>(tensors + 6 * step);
  return (1.0 / static_cast<double>(steps)) * sum;
}

// `position` may lie between samples.
Tensor stress_at(const PointHistory& history, double position) {
  return tensor_at(history.stress, history.steps, position);
}

// The regression of the strain on the elastic strain, by component of the deviator.
struct ComplianceFit {
  Deviator product = Deviator::zero(), square = Deviator::zero(), total_square = Deviator::zero();

  void add(const Deviator& elastic, const Deviator& total) {
    for (int k = 0; k < 5; ++k) {
      product[k] += elastic[k] * total[k];
      square[k] += elastic[k] * elastic[k];
      total_square[k] += total[k] * total[k];
    }
  }

  // That of the whole, or of a shear that matters if it is less: shears are easily mixed up. One
  // component alone can lag far behind its stress, so there only the sizes are compared.
  [[nodiscard]] double least() const {
    constexpr double notable_share = 0.1;
    constexpr int first_shear = 2;
    double products = 0, squares = 0;
    for (int k = 0; k < 5; ++k) {
      products += product[k];
      squares += square[k];
    }
    double slope = squares > 0 ? products / squares : 1.0;
    for (int k = first_shear; k < 5; ++k) {
      if (square[k] <= notable_share * squares) continue;
      slope = std::min(slope, std::sqrt(total_square[k] / square[k]));
    }
    return slope;
  }
};

}  // namespace

double peak_stress(const double* stress, std::size_t steps) {
  double peak = 0;
  for (std::size_t step = 0; step < steps; ++step) {
    const Tensor tensor = read_vector<6>(stress + 6 * step);
    peak = std::max(peak, norm(stress_deviator(tensor)));
    raise_to_principal(peak, tensor);
  }
  return peak;
}

double hidden_range(const PointHistory& history, std::optional<double> counted_range) {
  // Going to the farthest sample a few times finds the longest chord within some percent.
  Tensor end = read_vector<6>(history.stress), longest = Tensor::zero();
  double most = 0;
  for (int sweep = 0; sweep < 3; ++sweep) {
    const Tensor start = end;
    for (std::size_t step = 0; step < history.steps; ++step) {
      const Tensor other = read_vector<6>(history.stress + 6 * step);
      if (const double chord = norm_squared(stress_deviator(other - start)); chord > most) {
        most = chord;
        longest = other - start;
        end = other;
      }
    }
  }
  const double normal_range =
      std::max(largest_principal(longest), largest_principal(-1.0 * longest));
  return most > 0 ? std::sqrt(most) / counted_range.value_or(normal_range) : 0;
}

double surface_traction(const double* stress, std::size_t steps) {
  // Ranges below this share of the peak are rounding or noise, and do no damage.
  constexpr double least_range = 0.01;
  double traction = 0, size = 0;
  for (std::size_t step = 0; step < steps; ++step) {
    const Tensor tensor = read_vector<6>(stress + 6 * step);
    traction = std::max(traction, traction_squared(tensor));
    size = std::max(size, size_squared(tensor));
  }
  if (size == 0) return 0;
  const Tensor ranges = Extremes(stress, steps).range();
  const double range = std::max(size_squared(ranges), least_range * least_range * size);
  return std::sqrt(std::max(traction / size, traction_squared(ranges) / range));
}

double relative_mean(const PointHistory& history, const std::vector<DamagingCycle>& cycles) {
  double sum = 0, range = 0, damage = 0;
  for (const DamagingCycle& cycle : cycles) {
    const Tensor from = stress_at(history, cycle.start), to = stress_at(history, cycle.end);
    sum += cycle.damage * trace_of(from + to);
    range += cycle.damage * norm(stress_deviator(to - from));
    damage += cycle.damage;
  }
  if (range == 0) return 0;

  // On a turning path the ends of half-cycles can lie to one side, though the stress has no mean.
  // So the mean is held within that of the extremes and that of all samples.
  double least = trace_of(stress_at(history, 0)), most = least, average = 0;
  for (std::size_t step = 0; step < history.steps; ++step) {
    const double trace = trace_of(read_vector<6>(history.stress + 6 * step));
    least = std::min(least, trace);
    most = std::max(most, trace);
    average += trace / static_cast<double>(history.steps);
  }
  const double middle = 0.5 * (least + most);
  const double mean = std::clamp(0.5 * sum / damage, std::min({middle, average, 0.0}),
                                 std::max({middle, average, 0.0}));
  return 2 * mean * damage / range;
}

double share_past_mean(const PointHistory& history, const std::vector<DamagingCycle>& cycles,
                       double limit) {
  double past = 0, total = 0;
  for (const DamagingCycle& cycle : cycles) {
    const Tensor mean = 0.5 * (stress_at(history, cycle.start) + stress_at(history, cycle.end));
    total += cycle.damage;
    if (largest_principal(mean) >= limit) past += cycle.damage;
  }
  return total > 0 ? past / total : 0.0;
}

Agreement agreement(const double* stress, const double* strain, std::size_t steps, double young,
                    double poisson) {
  const double per_stress = (1 + poisson) / young;
  const Tensor middle_stress = Extremes(stress, steps).middle();
  // Means obey Hooke's law wherever the samples do, which the middles of the ranges do not.
  const Tensor mean_stress = mean_tensor(stress, steps), mean_strain = mean_tensor(strain, steps);
  struct Deviation {
    Deviator elastic, total;
    double elastic_volume, volume;

    [[nodiscard]] double size_squared() const {
      return std::max(2 * norm_squared(total) + volume * volume,
                      2 * norm_squared(elastic) + elastic_volume * elastic_volume) /
             3;
    }
  };
  const auto deviation = [&](std::size_t step) {
    const Tensor sigma = read_vector<6>(stress + 6 * step) - mean_stress;
    const Tensor epsilon = read_vector<6>(strain + 6 * step) - mean_strain;
    return Deviation{per_stress * stress_deviator(sigma), strain_deviator(epsilon),
                     (1 - 2 * poisson) / young * trace_of(sigma), trace_of(epsilon)};
  };
  double widest = 0;
  for (std::size_t step = 0; step < steps; ++step) {
    widest = std::max(widest, deviation(step).size_squared());
  }

  Agreement found;
  ComplianceFit about_mean, by_step;
  double misfit = 0, size = 0;
  Deviation before = deviation(0);
  for (std::size_t step = 0; step < steps; ++step) {
    const Deviation now = deviation(step);
    by_step.add(now.elastic - before.elastic, now.total - before.total);
    before = now;
    const Tensor sigma = read_vector<6>(stress + 6 * step);
    found.largest_stress = std::max(found.largest_stress, norm(stress_deviator(sigma)));
    found.stress_amplitude =
        std::max(found.stress_amplitude, norm(stress_deviator(sigma - middle_stress)));
    found.strain_amplitude = std::max(found.strain_amplitude, norm(now.total) / 1.5);
    found.plastic_amplitude =
        std::max(found.plastic_amplitude, norm(now.total - now.elastic) / 1.5);
    // Within half of the widest deviation, noise would outweigh the load of a quiet record.
    if (4 * now.size_squared() < widest) continue;
    about_mean.add(now.elastic, now.total);
    misfit += (now.volume - now.elastic_volume) * (now.volume - now.elastic_volume);
    size += now.size_squared();
  }
  if (size > 0) found.volume_misfit = std::sqrt(misfit / size);
  // A drifting mean lowers the first and noise the second, but a wrong unit lowers both.
  found.compliance = std::max(about_mean.least(), by_step.least());
  return found;
}

}  // namespace backstress
