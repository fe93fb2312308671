// The parts of the core that the library does not hold, against closed forms. It runs where the
// Python tests cannot, and prints the instruction set that it ran with.
#include <map>
#include <string>

#include "counting/counting.hpp"
#include "fatigue/model_registry.hpp"
#include "maps/map.hpp"
#include "maps/superposition.hpp"
#include "material/stored_state.hpp"
#include "support.hpp"
#include "text/numbers.hpp"

namespace {

using namespace backstress;

constexpr int threads = 3;

void rainflow_counts_the_example_of_astm_e1049() {
  const std::vector<double> load{-2, 1, -3, 5, -1, 3, -4, 4, -2};
  std::vector<double> ranges(load.size()), means(load.size()), counts(load.size());
  std::vector<std::int64_t> starts(load.size()), ends(load.size());
  const std::size_t rows =
      rainflow(load.data(), load.size(), false,
               {ranges.data(), means.data(), counts.data(), starts.data(), ends.data()});
  std::map<double, double> found;
  for (std::size_t row = 0; row < rows; ++row) found[ranges[row]] += counts[row];
  const std::map<double, double> published{{3, 0.5}, {4, 1.5}, {6, 0.5}, {8, 1}, {9, 0.5}};
  CHECK(found == published);
}

void a_rectangle_is_two_half_cycles_of_its_diagonal() {
  const double corners[] = {0, 0, 4, 0, 4, 3, 0, 3};
  Progress progress(1);
  const HalfCycles found = wang_brown(corners, 4, 2, true, progress);
  CHECK(found.chord.size() == 2);
  for (const double chord : found.chord) CHECK(near(chord, 5, 1e-12));
}

// One backstress in tension: σ = radius + 200·(1 − exp(−600·p)).
void each_point_hardens_as_armstrong_and_frederick_found() {
  constexpr std::size_t points = 19;
  const Model model = chaboche(1);
  std::vector<double> stress(points), p(points), states(points * stored::size(1));
  std::vector<Outcome> outcomes(points);
  for (std::size_t k = 0; k < points; ++k) stress[k] = radius + 10.0 * static_cast<double>(k);
  History history;
  history.points = points;
  history.steps = 1;
  history.channels[0] = {stress.data(), 1, 0, false};
  history.models = &model;
  history.tolerance = 1e-6;
  history.states = states.data();
  history.outcomes = outcomes.data();
  history.p = p.data();
  simulate(history, threads);
  for (std::size_t k = 0; k < points; ++k) {
    CHECK(outcomes[k].fault == Fault::none);
    CHECK(near(radius - 200 * std::expm1(-600 * p[k]), stress[k], 1e-2));
  }
}

// Reversed cycles that shrink, in tension along another direction at each node.
void a_map_adds_up_basquins_law(std::size_t cycles) {
  constexpr std::size_t count = 11;
  std::vector<double> channel;
  double expected = 0;
  for (std::size_t k = 0; k < cycles; ++k) {
    const double amplitude = 180 - 60 * static_cast<double>(k) / static_cast<double>(cycles);
    channel.insert(channel.end(), {amplitude, 0, -amplitude, 0});
    expected += std::pow(amplitude / 100, 5) / 1e6;
  }
  std::vector<std::array<double, 3>> axes;
  std::vector<double> stress;
  for (std::size_t node = 0; node < count; ++node) {
    const auto turn = static_cast<double>(node), tilt = 0.3 * turn;
    const double x = std::cos(tilt) * std::cos(turn), y = std::cos(tilt) * std::sin(turn);
    const double z = std::sin(tilt);
    axes.push_back({x, y, z});
    stress.insert(stress.end(), {x * x, y * y, z * z, x * y, x * z, y * z});
  }
  const auto model = damage_model("stress-life", ModelConstants({{"knee_amplitude", 100},
                                                                 {"knee_cycles", 1e6},
                                                                 {"slope", 5},
                                                                 {"slope_after_knee", 5},
                                                                 {"rule", 0},
                                                                 {"rule_constant", 0},
                                                                 {"method", 0}}));
  Notch notch;
  notch.material = chaboche();
  notch.state_size = stored::size(notch.material.backstress_count);
  const Channels prepared(channel.data(), channel.size(), 1, true);
  const MapLoad load{channel.size(), 1, channel.data(), true, &prepared};
  const std::vector<double> zeros(6 * count);
  const MapNodes nodes{count, stress.data(), zeros.data(), zeros.data()};
  std::vector<NodeResult> results(count);
  map_life({notch, *model, load, nodes}, results.data(), threads);
  for (std::size_t node = 0; node < count; ++node) {
    CHECK(near(results[node].damage / expected, 1, 2e-3));
    double cosine = 0;
    for (std::size_t k = 0; k < 3; ++k) cosine += results[node].normal[k] * axes[node][k];
    CHECK(near(std::abs(cosine), 1, 1e-3));
  }
}

void numbers_survive_as_text() {
  for (const double value : {0.1, -1.0 / 3, 6.02e23, 3e9, 1e-300}) {
    std::string written;
    text::append_number(written, value);
    double read = 0;
    CHECK(text::read_number(written, '.', read) && read == value);
  }
  double read = 0;
  CHECK(text::read_number(" +1,5D2", ',', read) && read == 150);
}

}  // namespace

int main() {  // NOLINT(bugprone-exception-escape)
  rainflow_counts_the_example_of_astm_e1049();
  a_rectangle_is_two_half_cycles_of_its_diagonal();
  each_point_hardens_as_armstrong_and_frederick_found();
  a_map_adds_up_basquins_law(5);
  a_map_adds_up_basquins_law(long_steps(Search::quick));
  numbers_survive_as_text();
  std::puts(name(chosen_isa()));
}
