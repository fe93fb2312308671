#include "fatigue/repeated_life.hpp"

#include <algorithm>
#include <cmath>

#include "cycling/repetition.hpp"
#include "cycling/settling.hpp"
#include "cycling/state_changes.hpp"
#include "fatigue/history_checks.hpp"
#include "fatigue/miner_total.hpp"
#include "fatigue/pass_samples.hpp"
#include "fatigue/plane_model.hpp"
#include "material/stored_state.hpp"

namespace backstress {
namespace {

// As a share of the yield radius. It bounds a jump before its correction, and lives come out within
// about a percent.
constexpr double jump_tolerance = 1e-2;
// The other changes are shares of the stress, with about whose tenth power a life goes.
// The damage is interpolated over a jump, and over this much its logarithm is straight within 1 %.
constexpr double most_change_in_a_jump = 0.1;
// What is left to change by less than this is not followed.
constexpr double negligible_change = 1e-3;
// Noise in a pass hides such a change, and foils jumps. The damage is then not followed once it has
// less than this share to come.
constexpr double negligible_damage = 0.02;
// The critical plane is kept while the state and its damage stay this close to those of its search.
// The damage is at a summit there, so a small turn of the plane adds only to second order.
constexpr double change_between_searches = 0.01;
constexpr double damage_between_searches = 0.05;
// Where damage jumps between planes, the least change can take the plane off its summit. So a loss
// of this share is searched anew.
constexpr double loss_off_a_cliff = 0.01;
// A pass stands for the life if its damage is this close to the mean.
constexpr double representative = 0.01;
// No load is followed further than this many passes, or this von Mises plastic strain.
constexpr double last_pass = 1e10;
constexpr double largest_strain = 1.0;
// Ratcheting that has less strain left to add than this is not followed.
constexpr double negligible_strain = 1e-3;
// A jump past the end of the life spares the short ones that would creep up to it.
constexpr double overshoot = 1.1;
// Nearly all points of a stable material have settled by then.
constexpr std::int64_t most_passes_in_a_group = 24;
// About twenty times what a smooth response takes.
constexpr std::int64_t most_runs = 5000;

Assessment assess_pass(const PointHistory& history, const LifeRun& run) {
  if (run.counter != nullptr) return run.counter->assess(history);
  return run.model.assess(history, run.workspace, run.progress);
}

double damage_on(const planes::Plane& plane, const PointHistory& history, const LifeRun& run,
                 bool is_first = false) {
  if (run.counter != nullptr) return run.counter->damage_on(plane, history, is_first);
  const auto* model = dynamic_cast<const PlaneModel*>(&run.model);
  if (model == nullptr) return run.model.assess(history, run.workspace, run.progress).damage;
  double damage = 0.0;
  model->plane_damages(history, &plane, 1, &damage, run.workspace, run.progress);
  return damage;
}

// Damage changes by factors, unless it vanishes.
double between(double from, double to, double share) {
  return from > 0.0 && to > 0.0 ? from * std::pow(to / from, share) : from + share * (to - from);
}

class LifeWatcher final : public Watcher {
 public:
  using Finish = std::function<void(const CountedPass&)>;

  LifeWatcher(Pass& load, const std::vector<bool>& on_surface, const LifeRun& options,
              const Finish& report)
      : pass(load),
        free_surface(on_surface),
        run(options),
        finish(report),
        points(on_surface.size()) {}

  double passed(const PassEnd& end) override {
    Point& point = points[end.lane];
    const Outcome& outcome = end.outputs.outcome;
    if (outcome.fault != Fault::none)
      return fail(end.lane, outcome.fault, end.number, outcome.step);
    point.life.peak_plastic_strain =
        std::max(point.life.peak_plastic_strain, outcome.largest_strain);
    if (end.number == 1) {
      keep_first(end);
      return 1.0;
    }
    const PointHistory history = history_of(end.lane, end.outputs);
    const Assessment critical = assess(end, history);
    if (!std::isfinite(critical.damage)) return fail(end.lane, Fault::not_finite, end.number, 0);
    if (end.number == 2) add_first(end, history, critical);
    add(end, critical.damage);

    if (const double wanted = passes_wanted(end); wanted > 0.0) return wanted;
    close_account(point);
    const double target = point.samples.nearest_damage(point.life.damage);
    if (std::abs(critical.damage - target) <= representative * target) {
      report(end.lane, end.outputs, critical, end.before, end.after);
    }
    return 0.0;
  }

  void jumped(std::size_t lane, const CycleJump& jump) override {
    // The damage is taken to have come as far as the stresses have.
    Point& point = points[lane];
    const Model& model = pass.material(lane);
    Values from = jump.start();
    double travelled = 0.0;
    for (std::int64_t count = 1; count <= CycleJump::strides; ++count) {
      Values to = jump.state_after(count);
      travelled += stress_change(model, from.data(), to.data());
      point.strides.push_back(travelled);
      from = std::move(to);
    }
  }

  void forget(std::size_t lane) { points[lane] = {}; }

  // Runs a pass for each point whose last one does not stand for its life.
  void report_the_rest(const Lanes& ended, const std::vector<RepetitionEnd>& ends) {
    if (!run.progress.advance(0)) return;
    const auto is_left = [&](std::size_t lane) { return !points[lane].is_reported; };
    for (const bool blends : {true, false}) {
      const Lanes lanes = those(ended, is_left);
      States states(points.size());
      for (const std::size_t lane : lanes) {
        points[lane].life.is_unsettled = ends[lane].was_given_up;
        close_account(points[lane]);
        states[lane] = points[lane].samples.start_for(points[lane].life.damage, blends);
        pass.admit(lane, states[lane]);
      }
      const States starts = states;
      pass.run(lanes, states, {run.tolerance, run.keep});
      for (const std::size_t lane : lanes) {
        if (!run.progress.advance(0)) return;
        const PassOutputs outputs = pass.outputs(lane);
        if (outputs.outcome.fault == Fault::none) {
          const Assessment critical = assess_pass(history_of(lane, outputs), run);
          report(lane, outputs, critical, starts[lane], states[lane]);
        } else if (!blends) {
          fail(lane, outputs.outcome.fault, ends[lane].passes, outputs.outcome.step);
        }
      }
    }
  }

 private:
  struct Point {
    RepeatedLife life;
    MinerTotal total;
    PassSamples samples;
    Values strides;  // how far the stresses had come after each stride of the latest jump
    Values first_stress, first_strain;  // (1 + steps, 6), from the unloaded state
    Deviator first_free_strain = Deviator::zero();
    double first_share = 1.0;  // corrects a life that ends within the first pass
    Assessment searched;
    Values searched_start;
    bool is_reported = false;
  };

  [[nodiscard]] PointHistory history_of(std::size_t lane, const PassOutputs& outputs) const {
    return {outputs.stress, outputs.strain, pass.steps(), true, free_surface[lane], run.search};
  }

  // At the middle of the pass's range, so that a loop which only shrinks is not taken to ratchet.
  [[nodiscard]] Deviator mean_free_strain(const PassEnd& end) const {
    if (norm_squared(pass.free_strain(end.lane, end.after)) == 0.0) return Deviator::zero();
    Tensor least = read_vector<6>(end.outputs.strain);
    Tensor most = least;
    for (std::size_t step = 1; step < pass.steps(); ++step) {
      for (int k = 0; k < 6; ++k) {
        least[k] = std::min(least[k], end.outputs.strain[6 * step + k]);
        most[k] = std::max(most[k], end.outputs.strain[6 * step + k]);
      }
    }
    Values middle = end.after;
    write_vector(strain_deviator(0.5 * (least + most)), &middle[stored::plastic_strain]);
    return pass.free_strain(end.lane, middle);
  }

  void keep_first(const PassEnd& end) {
    Point& point = points[end.lane];
    const std::size_t size = 6 * pass.steps();
    for (auto [rows, copy] : {std::pair(end.outputs.stress, &point.first_stress),
                              std::pair(end.outputs.strain, &point.first_strain)}) {
      copy->reserve(6 + size);
      copy->assign(6, 0.0);
      copy->insert(copy->end(), rows, rows + size);
    }
    point.life.peak_stress = peak_stress(end.outputs.stress, pass.steps());
    point.first_free_strain = mean_free_strain(end);
  }

  Assessment assess(const PassEnd& end, const PointHistory& history) {
    Point& point = points[end.lane];
    const Assessment& searched = point.searched;
    const double change =
        end.number > 2
            ? stress_change(pass.material(end.lane), point.searched_start.data(), end.before.data())
            : HUGE_VAL;
    if (change < change_between_searches) {
      const double damage = damage_on(searched.plane, history, run);
      const double most_loss =
          damage < searched.damage ? loss_off_a_cliff : damage_between_searches;
      if (std::abs(damage - searched.damage) <= most_loss * searched.damage) {
        Assessment kept = searched;
        kept.damage = damage;
        return kept;
      }
    }
    point.searched_start = end.before;
    return point.searched = assess_pass(history, run);
  }

  // What the first pass leaves open closes in the later ones, so it is counted as half-cycles.
  void add_first(const PassEnd& end, const PointHistory& second, const Assessment& critical) {
    Point& point = points[end.lane];
    const Values stress = std::move(point.first_stress), strain = std::move(point.first_strain);
    const PointHistory first{stress.data(), strain.data(), 1 + pass.steps(), false,
                             free_surface[end.lane]};
    double damage = critical.damage;
    if (first_pass_matters(damage, pass.steps()))
      damage = damage_on(critical.plane, first, run, true);
    // A stable material keeps the classical life, unless its first pass is the worse.
    const Model& model = pass.material(end.lane);
    if (is_stable(model) && end.after[stored::f_np] == end.before[stored::f_np]) {
      damage = std::max(damage, critical.damage);
    } else if (damage > 1.0) {
      point.first_share = damage * share_of_pass(first, second, critical);
    }
    point.total.add(1.0, damage);
  }

  // The share of the first pass that spends the life. A material may change much within a long
  // pass, so the damage is not spread evenly. The second pass gives the measure of a share.
  [[nodiscard]] double share_of_pass(PointHistory first, PointHistory second,
                                     const Assessment& critical) const {
    if (run.counter != nullptr) {
      if (const std::optional<double> share = run.counter->share_of_first_pass(critical.plane))
        return *share > 0.0 ? *share : 1.0 / damage_on(critical.plane, first, run, true);
    }
    second.periodic = false;
    const auto up_to = [&](PointHistory history, std::size_t steps) {
      history.steps = steps;
      return damage_on(critical.plane, history, run, history.stress == first.stress);
    };
    std::size_t early = 0;
    std::size_t late = second.steps;
    while (late - early > 1 + late / 100) {
      const std::size_t middle = (early + late) / 2;
      (up_to(first, 1 + middle) < 1.0 ? early : late) = middle;
    }
    const double share = up_to(second, late) / up_to(second, second.steps) / up_to(first, 1 + late);
    return share > 0.0 ? share : 1.0 / up_to(first, first.steps);
  }

  void add(const PassEnd& end, double damage) {
    Point& point = points[end.lane];
    const auto number = static_cast<double>(end.number);
    if (!point.strides.empty()) {
      const PassSample& last = point.samples.latest();
      const double whole = point.strides.back();
      for (std::int64_t count = 1; count < CycleJump::strides; ++count) {
        const double time = static_cast<double>(count) / CycleJump::strides;
        const double share = whole > 0.0 ? point.strides[count - 1] / whole : time;
        point.total.add(last.number + time * (number - last.number),
                        between(last.damage, damage, share));
      }
      point.strides.clear();
    }
    point.total.add(number, damage);

    const Deviator strain = pass.free_strain(end.lane, end.after);
    const double advance = norm(strain - pass.free_strain(end.lane, end.before)) / 1.5;
    const double flow = end.after[stored::p] - end.before[stored::p];
    point.life.advance = is_ratcheting(pass.material(end.lane), advance, flow) ? advance : 0.0;
    point.samples.add(
        {number, damage, norm(mean_free_strain(end) - point.first_free_strain) / 1.5, end.before});
  }

  // None once the life is spent, or what is left of it can no longer change much.
  [[nodiscard]] double passes_wanted(const PassEnd& end) const {
    const Point& point = points[end.lane];
    const auto number = static_cast<double>(end.number);
    const double life = std::min(point.total.life(), last_pass);
    const double left = life - number;
    if (left <= 0.0 || point.samples.latest().strain > largest_strain) return 0.0;

    const Model& model = pass.material(end.lane);
    const double *before = end.before.data(), *after = end.after.data();
    const bool closes =
        only_closes(model, before, after, left) && point.life.advance * left < negligible_strain;
    const double to_come =
        stress_change(model, before, after) * (closes ? std::min(left, closing_passes) : left);
    const bool has_settled =
        to_come * left / life < negligible_change && !may_quicken(model, before, after);
    const bool has_levelled = !pass.is_smooth() && !may_quicken(model, before, after) &&
                              point.samples.damage_to_come(life) < negligible_damage;
    return has_settled || has_levelled ? 0.0 : overshoot * left;
  }

  static void close_account(Point& point) {
    const double life = point.first_share * point.total.life();
    point.life.damage = 1.0 / life;
    point.life.ratchet_strain =
        point.samples.strain_at(std::min(life, last_pass), point.life.advance);
  }

  void report(std::size_t lane, const PassOutputs& outputs, const Assessment& critical,
              const Values& before, const Values& after) {
    Point& point = points[lane];
    point.is_reported = true;
    point.life.counted_damage = critical.damage;
    std::copy_n(critical.plane.normal.data(), 3, point.life.normal);
    std::copy_n(critical.plane.shear.data(), 3, point.life.shear);
    point.life.case_b = critical.case_b;
    finish({lane, point.life, history_of(lane, outputs), critical, outputs, before[stored::p],
            &after});
  }

  double fail(std::size_t lane, Fault fault, std::int64_t number, std::int64_t step) {
    CountedPass failure;
    failure.lane = lane;
    failure.life.fault = fault;
    failure.life.failed_pass = number;
    failure.life.step = step;
    points[lane].is_reported = true;
    finish(failure);
    return 0.0;
  }

  Pass& pass;
  const std::vector<bool>& free_surface;
  const LifeRun& run;
  const Finish& finish;
  std::vector<Point> points;
};

}  // namespace

void repeated_lives(Pass& pass, States states, const std::vector<bool>& free_surface,
                    const LifeRun& run, const std::function<void(const CountedPass&)>& finish) {
  Repetition settings;
  settings.tolerance = run.tolerance;
  settings.jump_tolerance = jump_tolerance;
  settings.most_change = most_change_in_a_jump;
  settings.most_runs = most_runs;
  settings.keep = run.keep;
  // With no jump before then, a point does the same alone as in a group.
  const bool is_brief = is_stable(pass.material(0));
  if (is_brief) settings.first_jump = most_passes_in_a_group;
  LifeWatcher watcher(pass, free_surface, run, finish);
  Lanes left = all_lanes(states.size());
  if (left.size() > 1 && is_brief) {
    Repetition brief = settings;
    brief.jump_tolerance = 0.0;
    brief.most_runs = most_passes_in_a_group;
    States ends = states;
    const std::vector<RepetitionEnd> found = repeat(pass, left, ends, watcher, brief, run.progress);
    const auto goes_on = [&](std::size_t lane) { return found[lane].was_given_up; };
    watcher.report_the_rest(those(left, std::not_fn(goes_on)), found);
    left = those(left, goes_on);
  }
  // A point's rounding depends on the others in its group, and jumps would magnify that. Their
  // lengths differ so much from point to point that a group would gain little.
  for (const std::size_t lane : left) {
    watcher.forget(lane);
    watcher.report_the_rest({lane}, repeat(pass, {lane}, states, watcher, settings, run.progress));
  }
}

bool first_pass_matters(double damage, std::size_t steps) {
  // At worst, each of its cycles does about as much as a whole later pass. That must cost 1 %.
  return 0.5 * static_cast<double>(steps) * damage > 0.01;
}

double with_first_pass(const PointHistory& first, const Assessment& later, const LifeRun& run) {
  MinerTotal total;
  total.add(1.0, std::max(damage_on(later.plane, first, run, true), later.damage));
  total.add(2.0, later.damage);
  return 1.0 / total.life();
}

}  // namespace backstress
