#include "fatigue/load_lives.hpp"

#include "cycling/local_pass.hpp"
#include "material/stored_state.hpp"
#include "notches/correction.hpp"
#include "notches/notch_pass.hpp"

namespace backstress {

void load_lives(const DamageModel& model, const LoadLives& job, RepeatedLife* lives, int threads,
                const Progress::Report& report) {
  const History& history = job.history;
  const Search search = history.steps < steps_to_search_once ? Search::quick : Search::thorough;
  const auto work = [&](std::size_t first, std::size_t count, Progress& progress) {
    const auto finish = [&](const CountedPass& counted) {
      const std::size_t point = first + counted.lane;
      lives[point] = counted.life;
      if (counted.life.fault == Fault::none) {
        write_pass(counted.outputs, *counted.state, counted.start_p, history, point);
      } else {
        write_failure(history, point);
      }
      progress.advance(1);
    };
    LifeWorkspace workspace;
    const auto follow = [&](Pass& pass, std::size_t state_size) {
      repeated_lives(
          pass, States(count, Values(state_size)), std::vector<bool>(count, job.free_surface),
          {model, workspace, progress, history.tolerance, Keep::everything, search}, finish);
    };
    if (job.notch == nullptr) {
      LocalPass pass(history, first, count, progress, job.opening);
      follow(pass, stored::size(history.models[0].backstress_count));
      return;
    }
    const PseudoStresses pseudo(history, first, count);
    std::vector<NotchPoint> points(count);
    for (std::size_t lane = 0; lane < count; ++lane) {
      points[lane].pseudo_stress = pseudo.of(lane);
      points[lane].held = job.normals == nullptr
                              ? held_under(pseudo.of(lane), history.steps)
                              : held_on_surface(job.normals + 3 * (first + lane));
    }
    NotchPass pass(*job.notch, std::move(points), history.steps, progress);
    follow(pass, job.notch->saved_size());
  };
  in_groups(history.points, history.steps, threads, report, work);
}

}  // namespace backstress
