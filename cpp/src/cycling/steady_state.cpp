// The load fades in from its centre on material whose hardening is complete, so that no half of the
// period comes first and leaves a false mean. The engine then repeats it until nothing drifts.
#include "cycling/steady_state.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "cycling/local_pass.hpp"
#include "cycling/saturation.hpp"
#include "cycling/settling.hpp"
#include "material/stored_state.hpp"
#include "material/yield_radius.hpp"

namespace backstress {
namespace {

// Over so many periods, a smooth fade leaves a mean stress below a thousandth of the amplitude.
constexpr std::size_t fading_periods = 24;
// A change of F leaves a false mean too. One above `refading_change` has the load fade in anew, and
// one below `settled_change` is none.
constexpr double refading_change = 3e-4;
constexpr double settled_change = 1e-4;
// Each is a few times what the iteration takes where it converges.
constexpr int most_fades = 7;
constexpr int most_scouting_periods = 8;
constexpr int most_settlings = 40;
// An elastic stress path must pass the yield surface by more than rounding to make a point flow.
constexpr double beyond_rounding = 1.0 + 1e-9;

class Steadying {
 public:
  Steadying(const SteadyJob& steady, std::size_t first_point, std::size_t count, Progress& watcher)
      : job(steady),
        first(first_point),
        progress(watcher),
        pass(job.history, first, count, progress),
        points(count),
        settled(count) {
    for (std::size_t lane = 0; lane < (job.history.model_per_point ? count : 1); ++lane) {
      own.push_back(pass.material(lane));
      cycling.push_back(cycling_model(own.back()));
      frozen.push_back(frozen_model(own.back()));
    }
    states.assign(count, Values(stored::size(own[0].backstress_count)));
    how.tolerance = job.history.tolerance;
  }

  void run(SteadyNote* notes) {
    // By Melan's theorem, the flow dies out if the elastic stress path fits in the yield surface.
    const auto flows = [&](std::size_t lane) {
      const double p = states[lane][stored::p];
      return radius(lane) > beyond_rounding * yield_radius(model(lane), p);
    };
    const Lanes all = alive(all_lanes(points.size()));
    shake_down(those(all, [&](std::size_t lane) { return !flows(lane); }));
    // The mean load may have softened a point, which then flows after all.
    const Lanes flowing = those(alive(all), flows);
    for (const std::size_t lane : flowing) points[lane].flows = true;
    stabilise(flowing);

    finish(own, those(alive(all), [&](std::size_t lane) { return !points[lane].flows; }), notes);
    finish(cycling, alive(flowing), notes);
    for (std::size_t lane = 0; lane < points.size(); ++lane) {
      if (outcome(lane).fault != Fault::none) write_failure(job.history, first + lane);
    }
  }

 private:
  struct Point {
    bool flows = false;
    double f_np_change = 0.0;
    double last_step = 0.0, step_share = 1.0;  // of F
    double tried = 0.0, missed = 0.0;          // the last F of the secant method, and its gap
    Deviator faded_strain = Deviator::zero();  // free to ratchet, once the load had faded in
  };

  [[nodiscard]] const Model& model(std::size_t lane) const {
    return own[own.size() > 1 ? lane : 0];
  }
  [[nodiscard]] double radius(std::size_t lane) const { return job.radii[first + lane]; }
  [[nodiscard]] Tensor centre(std::size_t lane) const {
    return read_vector<6>(job.centres + 6 * (first + lane));
  }
  [[nodiscard]] Outcome& outcome(std::size_t lane) const {
    return job.history.outcomes[first + lane];
  }
  [[nodiscard]] Lanes alive(const Lanes& lanes) const {
    return those(lanes, [&](std::size_t lane) { return outcome(lane).fault == Fault::none; });
  }

  void note(std::size_t lane, const Outcome& latest) {
    if (outcome(lane).fault != Fault::none) return;
    outcome(lane) = latest;
    outcome(lane).step %= static_cast<std::int64_t>(pass.steps());
  }

  void run_load(const Lanes& lanes, std::size_t steps, const LocalPass::Load& load) {
    pass.run_load(lanes, states, how, steps, load);
    for (const std::size_t lane : lanes) note(lane, pass.outputs(lane).outcome);
  }

  // Runs some periods from a moment of zero, and returns the states that they began with.
  States run_periods(const Lanes& lanes, std::size_t count, Keep keep = Keep::nothing) {
    for (const std::size_t lane : lanes) {
      std::fill(&states[lane][stored::moment], &states[lane][stored::time], 0.0);
    }
    States before = states;
    PassRun periods = how;
    periods.keep = keep;
    for (std::size_t done = 0; done < count; done += periods.passes) {
      periods.passes = std::min(count - done, pass.most_passes());
      pass.run(lanes, states, periods);
      for (const std::size_t lane : lanes) note(lane, pass.outputs(lane).outcome);
    }
    return before;
  }

  void load_to_centre(const Lanes& lanes) {
    for (const std::size_t lane : lanes) std::fill(states[lane].begin(), states[lane].end(), 0.0);
    pass.use(own.data());
    run_load(lanes, 1, [&](std::size_t lane, Tensor* rows) { rows[0] = centre(lane); });
  }

  // The share of the period that is surely elastic, and so need not fade in.
  [[nodiscard]] double elastic_share(std::size_t lane) const {
    const double room = model(lane).yield_radius + std::min(model(lane).voce_growth, 0.0) -
                        model(lane).voce_drop - norm(pass.control(lane).trial(centre(lane)));
    return room >= radius(lane) ? 1.0 : room > 0.0 ? room / radius(lane) : 0.0;
  }

  // Writes `count` periods of the fade, from that with the number `start` on.
  void write_fade(std::size_t lane, std::size_t start, std::size_t count, Tensor* rows) const {
    const std::vector<Tensor>& period = pass.period(lane);
    Values travelled(period.size());
    double length = 0.0;
    for (std::size_t step = 0; step < period.size(); ++step) {
      const Tensor& before = step == 0 ? period.back() : period[step - 1];
      travelled[step] = length += norm(pass.control(lane).trial(period[step] - before));
    }
    const Tensor middle = centre(lane);
    const double fading = 1.0 - elastic_share(lane);
    for (std::size_t number = start; number < start + count; ++number) {
      for (std::size_t step = 0; step < period.size(); ++step) {
        const double phase = length > 0.0 ? travelled[step] / length : 1.0;
        const double t = (static_cast<double>(number) + phase) / fading_periods;
        const double to_come = 1.0 - t * t * t * (10.0 - 15.0 * t + 6.0 * t * t);
        *rows++ = middle + (1.0 - to_come * fading) * (period[step] - middle);
      }
    }
  }

  void fade_in(const Lanes& lanes) {
    const auto is_elastic = [&](std::size_t lane) { return elastic_share(lane) == 1.0; };
    const bool is_needed = !std::all_of(lanes.begin(), lanes.end(), is_elastic);
    for (std::size_t done = is_needed ? 0 : fading_periods - 1; done < fading_periods;) {
      const std::size_t count = std::min(fading_periods - done, pass.most_passes());
      run_load(lanes, count * pass.steps(),
               [&](std::size_t lane, Tensor* rows) { write_fade(lane, done, count, rows); });
      done += count;
    }
  }

  void shake_down(const Lanes& lanes) {
    load_to_centre(lanes);
    fade_in(lanes);
    start_ratchet_count(alive(lanes));
    settle_lanes(alive(lanes));
  }

  void stabilise(const Lanes& lanes) {
    const bool evolves = has_evolving_f_np(own[0]);
    for (const std::size_t lane : lanes) std::fill(states[lane].begin(), states[lane].end(), 0.0);
    Lanes unsure = lanes;
    for (int fade = 1; !unsure.empty() && progress.advance(0); ++fade) {
      const States earlier = states;
      load_to_centre(unsure);
      for (const std::size_t lane : unsure) {
        saturate(model(lane), radius(lane), earlier[lane], states[lane]);
      }
      pass.use(frozen.data());
      fade_in(unsure);
      pass.use(cycling.data());
      if (!evolves || fade == most_fades) break;
      const bool is_tanaka = own[0].nonproportional_rule == NonproportionalRule::tanaka;
      unsure = alive(is_tanaka ? scout(alive(unsure), earlier) : secant_step(alive(unsure), fade));
    }

    start_ratchet_count(alive(lanes));
    unsure = lanes;
    for (int round = 0; round < most_settlings && !(unsure = alive(unsure)).empty(); ++round) {
      settle_lanes(unsure);
      if (!evolves) break;
      // While a point ratchets, its F has no limit to go to.
      const auto is_at_rest = [&](std::size_t lane) { return settled[lane].advance == 0.0; };
      for (const std::size_t lane : unsure) points[lane].f_np_change = 0.0;
      unsure = improve_f_np(those(alive(unsure), is_at_rest));
    }
  }

  // Finds Tanaka's F before slow drifts have had their say. Returns the lanes that must fade anew.
  Lanes scout(const Lanes& lanes, const States& earlier) {
    Lanes moving = lanes;
    for (int period = 0; period < most_scouting_periods; ++period) moving = improve_f_np(moving);
    return those(lanes, [&](std::size_t lane) {
      return std::abs(states[lane][stored::f_np] - earlier[lane][stored::f_np]) > refading_change;
    });
  }

  // The same for the MOI rule, by the gap between F and the MOI factor that it causes.
  Lanes secant_step(const Lanes& lanes, int fade) {
    Values factors(points.size(), std::numeric_limits<double>::infinity());
    Lanes moving = lanes;
    for (const std::size_t count : {1, 1, 2, 4, 8, 16, 32, 64}) {
      const States before = run_periods(moving, count);
      moving = those(moving, [&](std::size_t lane) {
        const double latest =
            with_steady_f_np(model(lane), before[lane], states[lane])[stored::f_np];
        const double change = std::abs(latest - std::exchange(factors[lane], latest));
        return change > 2.0 * settled_change * static_cast<double>(count);
      });
    }
    return those(lanes, [&](std::size_t lane) {
      Point& point = points[lane];
      double& f_np = states[lane][stored::f_np];
      const double miss = factors[lane] - f_np;
      const bool has_slope = fade > 1 && f_np != point.tried;
      const double slope = has_slope ? (point.missed - miss) / (f_np - point.tried) : 1.0;
      point.tried = f_np;
      point.missed = miss;
      if (!(std::abs(miss) > refading_change)) return false;
      // The bounds keep a poor slope from throwing F far, or from stalling it.
      f_np = std::clamp(f_np + miss / std::clamp(slope, 0.3, 10.0), 0.0, 1.0);
      return true;
    });
  }

  // Runs one period, and moves F towards the limit that it shows. Returns the lanes that moved.
  Lanes improve_f_np(const Lanes& lanes) {
    const States before = run_periods(lanes, 1);
    return those(alive(lanes), [&](std::size_t lane) {
      Point& point = points[lane];
      Values& state = states[lane];
      const Values steady = with_steady_f_np(model(lane), before[lane], state);
      double change = 0.0;
      for (int i = stored::f_np; i < stored::moment; ++i) {
        change = std::max(change, std::abs(steady[i] - state[i]));
      }
      point.f_np_change = change > settled_change ? change : 0.0;
      if (point.f_np_change == 0.0) return false;
      // The steps are damped while they swing to and fro.
      const double step = steady[stored::f_np] - state[stored::f_np];
      const bool swings = step * point.last_step < -0.5 * square(point.last_step);
      point.step_share = swings ? 0.5 * point.step_share : std::min(1.25 * point.step_share, 1.0);
      point.last_step = step;
      state[stored::f_np] += point.step_share * step;
      std::copy(&steady[stored::polarization], &steady[stored::moment],
                &state[stored::polarization]);
      return true;
    });
  }

  // Ratcheting matters only within the life, which the plastic strain of one period tells roughly.
  void start_ratchet_count(const Lanes& lanes) {
    const States before = run_periods(lanes, 1, Keep::everything);
    for (const std::size_t lane : alive(lanes)) {
      points[lane].faded_strain = pass.free_strain(lane, before[lane]);
      settled[lane] = {};
      const double flow = states[lane][stored::p] - before[lane][stored::p];
      if (job.ductility == 0.0 || !(flow > 0.0)) continue;
      const double* rows = pass.outputs(lane).plastic_strain;
      // The range is the longest chord from the sample that lies farthest from the first.
      Tensor end = read_vector<6>(rows);
      double range = 0.0;
      for (int sweep = 0; sweep < 2; ++sweep) {
        const Tensor start = end;
        for (std::size_t step = 0; step < pass.steps(); ++step) {
          const Tensor strain = read_vector<6>(rows + 6 * step);
          if (const double chord = norm(strain_deviator(strain - start)) / 1.5; chord >= range) {
            range = chord;
            end = strain;
          }
        }
      }
      // Each reversal of that range flows by it, and smaller ones are counted by their flow.
      const double reversals = std::pow(0.5 * range / job.ductility, 1.0 / job.ductility_exponent);
      settled[lane].ratcheting_passes = std::min(most_settling_passes, reversals * range / flow);
    }
  }

  void settle_lanes(const Lanes& lanes) {
    settle(pass, lanes, states, settled, how.tolerance, false, progress);
    for (const std::size_t lane : lanes) note(lane, settled[lane].outcome);
  }

  // Runs the period that is returned.
  void finish(const std::vector<Model>& models, const Lanes& lanes, SteadyNote* notes) {
    pass.use(models.data());
    const States before = run_periods(lanes, 1, Keep::everything);
    if (!progress.advance(lanes.size())) return;
    for (const std::size_t lane : alive(lanes)) {
      const Point& point = points[lane];
      SteadyNote& result = notes[first + lane];
      result.advance = settled[lane].advance;
      if (result.advance > 0.0) {
        result.ratchet_strain =
            norm(pass.free_strain(lane, states[lane]) - point.faded_strain) / 1.5;
      }
      result.stress_drift = settled[lane].stress_drift;
      result.f_np_change = point.f_np_change;
      result.flows = point.flows && std::isinf(arresting_p(model(lane), radius(lane)));
      if (point.flows) make_resumable(model(lane), states[lane]);
      write_pass(pass.outputs(lane), states[lane], before[lane][stored::p], job.history,
                 first + lane);
    }
  }

  const SteadyJob& job;
  std::size_t first;
  Progress& progress;
  LocalPass pass;
  PassRun how;
  std::vector<Model> own, cycling, frozen;  // one, or one for each lane
  std::vector<Point> points;
  std::vector<Settled> settled;
  States states;
};

}  // namespace

void steady_states(const SteadyJob& job, SteadyNote* notes, int threads,
                   const Progress::Report& report) {
  std::fill_n(notes, job.history.points, SteadyNote{});
  in_groups(job.history.points, job.history.steps, threads, report,
            [&](std::size_t first, std::size_t count, Progress& progress) {
              Steadying(job, first, count, progress).run(notes);
            });
}

}  // namespace backstress
