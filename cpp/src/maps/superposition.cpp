#include "maps/superposition.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "cycling/period.hpp"
#include "fatigue/history_rows.hpp"

namespace backstress {

using planes::Six;

namespace {

// A bound on the largest singular value of the rows from `first` to before `last` of `matrix`,
// (rows, columns): the trace of a high power of A·Aᵀ. It is at most 6 % too large, mostly far less.
double largest_stretch(const double* matrix, std::size_t first, std::size_t last,
                       std::size_t columns) {
  constexpr int squarings = 4;
  std::array<Six, 6> power{};
  for (std::size_t i = first; i < last; ++i) {
    for (std::size_t j = first; j < last; ++j) {
      power[i][j] = std::inner_product(matrix + i * columns, matrix + (i + 1) * columns,
                                       matrix + j * columns, 0.0);
    }
  }
  const auto trace = [&] {
    double sum = 0;
    for (std::size_t i = first; i < last; ++i) sum += power[i][i];
    return sum;
  };
  const double scale = trace();
  if (scale == 0) return 0;
  for (Six& row : power) {
    for (double& entry : row) entry /= scale;
  }
  for (int round = 0; round < squarings; ++round) {
    const std::array<Six, 6> root = power;
    for (std::size_t i = first; i < last; ++i) {
      for (std::size_t j = first; j < last; ++j)
        power[i][j] = planes::resolve(root[i], root[j].data());
    }
  }
  return std::sqrt(scale * std::pow(trace(), 1.0 / (1 << squarings)));
}

// Each channel is judged alone, since their units differ.
std::size_t common_period(const double* values, std::size_t steps, std::size_t cases) {
  std::size_t period = 1;
  std::vector<double> channel(steps);
  for (std::size_t c = 0; c < cases && period < steps; ++c) {
    for (std::size_t step = 0; step < steps; ++step) channel[step] = values[step * cases + c];
    if (std::equal(channel.begin() + 1, channel.end(), channel.begin())) continue;
    period = std::lcm(period, shortest_period(channel.data(), steps, 1));
  }
  return period > 1 && period < steps && steps % period <= 1 ? period : steps;
}

// For a stress whose hydrostatic and deviatoric coordinates stay this near to those of its `mean`.
HistoryBound with_stresses(HistoryBound bound, const Six& mean, double hydrostatic,
                           double deviatoric) {
  bound.stress = principal_bound(mean) + principal_bound({hydrostatic, deviatoric});
  bound.compression = compression_bound(mean) + principal_bound({hydrostatic, deviatoric});
  bound.von_mises = von_mises_of(mean) + von_mises_of({0, deviatoric});
  return bound;
}

}  // namespace

Channels::Channels(const double* values, std::size_t steps, std::size_t cases, bool is_periodic,
                   bool stays_whole)
    : means(cases), periodic(is_periodic) {
  if (periodic && !stays_whole) {
    const std::size_t period = common_period(values, steps, cases);
    repeats = steps / period;
    steps = period;
  }
  std::vector<std::size_t> varying;
  std::vector<double> spans(cases);
  for (std::size_t step = 0; step < steps; ++step) {
    for (std::size_t c = 0; c < cases; ++c) {
      means[c] += values[step * cases + c] - values[c];
      spans[c] = std::max(spans[c], std::abs(values[step * cases + c] - values[c]));
    }
  }
  for (std::size_t c = 0; c < cases; ++c) {
    means[c] = values[c] + means[c] / static_cast<double>(steps);
    if (spans[c] > 0) varying.push_back(c);
  }
  const std::size_t count = varying.size();
  std::vector<double> sample(count);
  const auto read = [&](std::size_t step) {
    for (std::size_t i = 0; i < count; ++i) {
      sample[i] = (values[step * cases + varying[i]] - means[varying[i]]) / spans[varying[i]];
    }
  };

  // Gram and Schmidt's method, on the covariances. Any mix would give the channels back exactly, so
  // a channel that the others explain may keep a faint signal of its own.
  constexpr double faint = 1e-10;
  std::vector<double> lower(count * count);
  for (std::size_t step = 0; step < steps; ++step) {
    read(step);
    for (std::size_t j = 0; j < count; ++j) {
      const double factor = sample[j] / static_cast<double>(steps);
      for (std::size_t i = j; i < count; ++i) lower[j * count + i] += factor * sample[i];
    }
  }
  // `lower` is by columns.
  for (std::size_t j = 0; j < count; ++j) {
    double* column = &lower[j * count];
    const double variance = column[j];
    for (std::size_t k = 0; k < j; ++k) {
      for (std::size_t i = j; i < count; ++i)
        column[i] -= lower[k * count + j] * lower[k * count + i];
    }
    const bool is_explained = column[j] < faint * variance;
    const double deviation = std::sqrt(std::max(column[j], faint * variance));
    for (std::size_t i = j + 1; i < count; ++i)
      column[i] = is_explained ? 0 : column[i] / deviation;
    column[j] = deviation;
  }
  signals.resize(count, steps);
  for (std::size_t step = 0; step < steps; ++step) {
    read(step);
    for (std::size_t j = 0; j < count; ++j) {
      const double signal = sample[j] / lower[j * count + j];
      signals[j][step] = static_cast<float>(signal);
      for (std::size_t i = j + 1; i < count; ++i) sample[i] -= signal * lower[j * count + i];
    }
  }
  mix.resize(cases * count);
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t j = 0; j <= i; ++j)
      mix[varying[i] * count + j] = spans[varying[i]] * lower[j * count + i];
  }
  spectrum = PathSpectrum(signals.part(0, count), periodic);
}

Superposition::Superposition(const Channels& load, const Moduli& hooke, const double* units,
                             const double* static_stress, bool on_surface)
    : channels(load),
      moduli(hooke),
      size(on_surface ? 4 : 6),
      mean_stress(stress_coordinates(six_at(static_stress))),
      weights(6 * load.signals.count()) {
  const std::size_t count = channels.signals.count();
  for (std::size_t c = 0; c < channels.means.size(); ++c) {
    const Six unit = stress_coordinates(six_at(units + 6 * c));
    for (std::size_t k = 0; k < 6; ++k) {
      mean_stress[k] += channels.means[c] * unit[k];
      const double strain = unit[k] / moduli[k];
      for (std::size_t j = 0; j < count; ++j)
        weights[k * count + j] += strain * channels.mix[c * count + j];
    }
  }
  volume_rate = largest_stretch(weights.data(), 0, 1, count);
  deviator_rate = largest_stretch(weights.data(), 1, 6, count);
  strain_rate = largest_stretch(weights.data(), 0, 6, count);
}

HistoryBound Superposition::bound() const {
  const double radius = channels.spectrum.radius;
  return with_stresses({&channels.spectrum, deviator_rate, strain_rate, 0, 0, true}, mean_stress,
                       radius * moduli.volume * volume_rate, radius * moduli.shape * deviator_rate);
}

void Superposition::write(SignalHistory& history) const {
  history.size = size;
  history.periodic = channels.periodic;
  history.free_surface = size < 6;
  history.mean_stress = mean_stress;
  for (std::size_t k = 0; k < 6; ++k) {
    history.moduli[k] = moduli[k];
    history.mean_strain[k] = mean_stress[k] / moduli[k];
  }
  history.signals.resize(size, channels.signals.steps());
  const std::vector<float> rounded(weights.begin(), weights.end());
  combine(channels.signals.part(0, channels.signals.count()), rounded.data(), size,
          history.signals);
}

HistoryBound bound_of(const SignalHistory& history, PathSpectrum& spectrum) {
  spectrum = PathSpectrum(history.strain(), history.periodic);
  const bool is_elastic = history.signals.count() == history.size;
  const SignalRows stress = history.stress();
  const double volume = farthest_sample(stress.part(0, 1)).distance;
  const double shape = farthest_sample(stress.part(1, history.size - 1)).distance;
  return with_stresses({&spectrum, 1, 1, 0, 0, is_elastic}, history.mean_stress,
                       history.moduli[0] * volume, history.moduli[1] * shape);
}

}  // namespace backstress
