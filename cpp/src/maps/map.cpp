#include "maps/map.hpp"

#include <algorithm>
#include <atomic>
#include <numeric>

#include "maps/signal_nodes.hpp"

namespace backstress {
namespace {

std::size_t groups_of(std::size_t count, std::size_t size) { return (count + size - 1) / size; }

// For a node whose passes are all alike, or that has only one.
CountedPass assess(const NodeHistory& history, bool periodic, bool on_surface, const LifeRun& run) {
  CountedPass counted;
  counted.life.fault = history.outcome.fault;
  counted.life.step = history.outcome.step;
  if (counted.life.fault != Fault::none) return counted;
  counted.history = {history.stress.data(),
                     history.strain.data(),
                     history.p.size(),
                     periodic,
                     on_surface,
                     run.search};
  counted.critical = run.model.assess(counted.history, run.workspace, run.progress);
  counted.life.damage = counted.critical.damage;
  counted.life.peak_plastic_strain = history.outcome.largest_strain;
  counted.state = &history.state;
  return counted;
}

// The mean damage of a pass at a node of a family, whose later passes are `counted`.
double mean_damage(const NodeSolver& solver, std::size_t node, const ResponseFamily& family,
                   const CountedPass& counted, NodeHistory& scratch, const LifeRun& run) {
  PointHistory first = counted.history;
  if (!first.periodic || !first_pass_matters(counted.critical.damage, first.steps)) {
    return counted.critical.damage;
  }
  solver.interpolate(node, family, 0, scratch);
  for (Values* rows : {&scratch.stress, &scratch.strain}) rows->insert(rows->begin(), 6, 0.0);
  first = {scratch.stress.data(), scratch.strain.data(), 1 + first.steps, false,
           first.free_surface};
  return with_first_pass(first, counted.critical, run);
}

// Calls `work(solver, node)` for the nodes in `order`, each thread with a solver of its own.
template <class Work>
void with_signals(const MapJob& job, const std::vector<std::size_t>& order, int threads,
                  Progress& progress, const Work& work) {
  std::atomic<std::size_t> next{0};
  progress.run(std::min(order.size(), static_cast<std::size_t>(std::max(threads, 1))), threads,
               [&](std::size_t /*worker*/) {
                 SignalSolver solver(job, progress);
                 for (std::size_t at = next++; at < order.size() && progress.advance(0);
                      at = next++)
                   work(solver, order[at]);
               });
}

// Corrects and counts every sample of the nodes in `order`, in double precision.
void solve_in_full(const MapJob& job, std::vector<std::size_t> order, NodeResult* results,
                   int threads, Progress& progress) {
  const MapLoad& load = job.load;
  const MapNodes& nodes = job.nodes;
  const ResponseFamily& family = job.family;
  const NodeSolver solver(job.notch, load, nodes);
  const std::size_t lanes = lanes_for(load.steps);
  const std::size_t batch = load.steps < long_steps(job.search) ? 2 * lanes : 1;

  std::vector<double> peaks(nodes.count);
  if (nodes.strain == nullptr) {
    progress.run(groups_of(order.size(), batch), threads, [&](std::size_t task) {
      for (std::size_t i = task * batch; i < std::min(order.size(), (task + 1) * batch); ++i) {
        peaks[order[i]] = solver.peak_stress(order[i]);
      }
    });
  }
  const auto yields = [&](std::size_t node) { return job.yields(peaks[node]); };

  // Lanes wait for each other at every step, so nodes of like stress go together.
  const auto rest = std::stable_partition(order.begin(), order.end(), [&](std::size_t node) {
    return yields(node) && family.find(solver.unit_size(node)) == family.count;
  });
  std::stable_sort(order.begin(), rest,
                   [&](std::size_t a, std::size_t b) { return peaks[a] > peaks[b]; });
  const auto integrated = static_cast<std::size_t>(rest - order.begin());
  const std::size_t groups = groups_of(integrated, lanes);

  progress.run(
      groups + groups_of(order.size() - integrated, batch), threads, [&](std::size_t task) {
        LifeWorkspace workspace;
        const LifeRun run{job.model,           workspace,     progress,
                          job.notch.tolerance, Keep::tensors, job.search};
        const auto finish = [&](std::size_t node, const CountedPass& counted) {
          results[node] = result_of(counted);
          progress.advance(1);
        };
        if (task < groups) {
          const std::size_t* group = &order[task * lanes];
          const std::size_t count = std::min(lanes, integrated - task * lanes);
          if (load.periodic) {
            solver.repeat(group, count, run, finish);
            return;
          }
          std::vector<NodeHistory> histories(count);
          if (!solver.integrate(group, count, histories.data(), progress)) return;
          for (std::size_t i = 0; i < count; ++i) {
            finish(group[i], assess(histories[i], false, nodes.on_surface(group[i]), run));
          }
          return;
        }
        NodeHistory history, scratch;
        const std::size_t first = integrated + (task - groups) * batch;
        for (std::size_t i = first; i < std::min(order.size(), first + batch); ++i) {
          const std::size_t node = order[i];
          if (nodes.strain != nullptr) {
            solver.read_elastoplastic(node, history);
          } else if (yields(node)) {
            solver.interpolate(node, family, load.periodic ? 1 : 0, history);
          } else {
            solver.keep_elastic(node, history);
          }
          CountedPass counted = assess(history, load.periodic, nodes.on_surface(node), run);
          if (yields(node))
            counted.life.damage = mean_damage(solver, node, family, counted, scratch, run);
          finish(node, counted);
        }
      });
}

}  // namespace

std::vector<double> severities(const MapJob& job) {
  Progress silent(1);
  const SignalSolver solver(job, silent);
  std::vector<double> values(job.nodes.count);
  for (std::size_t node = 0; node < values.size(); ++node) values[node] = solver.severity(node);
  return values;
}

void map_life(const MapJob& job, NodeResult* results, int threads, const Progress::Report& report) {
  Progress progress(job.nodes.count, report);
  std::vector<std::size_t> order = all_lanes(job.nodes.count);
  const Channels* channels = job.load.prepared;
  const bool is_long = channels != nullptr && job.search == Search::quick &&
                       job.family.count == 0 && channels->signals.steps() >= long_steps(job.search);
  if (is_long || job.load.events != nullptr) {
    // The dearest nodes go first, so that no thread is left alone with one at the end.
    const std::vector<double> severity = severities(job);
    std::stable_sort(order.begin(), order.end(),
                     [&](std::size_t a, std::size_t b) { return severity[a] > severity[b]; });
    with_signals(job, order, threads, progress, [&](SignalSolver& solver, std::size_t node) {
      results[node] = solver.solve(node);
      progress.advance(1);
    });
    return;
  }
  if (channels != nullptr && job.screen.damage > 0.0) {
    with_signals(job, order, threads, progress, [&](SignalSolver& solver, std::size_t node) {
      results[node] = solver.screened(node).value_or(NodeResult{});
      progress.advance(results[node].is_screened ? 1 : 0);
    });
    order = those(order, [&](std::size_t node) { return !results[node].is_screened; });
  }
  solve_in_full(job, std::move(order), results, threads, progress);
}

NodeResult map_details(const MapJob& job, NodeDetails& details, const Progress::Report& report) {
  Progress progress(1, report);
  NodeResult result;
  with_signals(job, {0}, 1, progress, [&](SignalSolver& solver, std::size_t node) {
    result = solver.solve(node, &details);
  });
  return result;
}

void map_histories(const Notch& notch, const DamageModel& model, const MapLoad& load,
                   const MapNodes& nodes, History out, int threads,
                   const Progress::Report& report) {
  const NodeSolver solver(notch, load, nodes);
  out.models = &notch.material;
  out.steps = load.steps;
  const auto write = [&](std::size_t node, const NodeHistory& history) {
    write_pass({history.stress.data(), history.strain.data(), history.plastic_strain.data(),
                history.p.data(), history.f_np.data(), history.outcome},
               history.state, 0.0, out, node);
  };
  const auto write_counted = [&](std::size_t node, const CountedPass& counted) {
    if (counted.life.fault == Fault::none) {
      write_pass(counted.outputs, *counted.state, counted.start_p, out, node,
                 counted.history.steps);
      return;
    }
    write_failure(out, node);
    out.outcomes[node] = {counted.life.step, 0, 0.0, counted.life.fault};
  };
  const auto work = [&](std::size_t first, std::size_t count, Progress& progress) {
    std::vector<std::size_t> group(count);
    std::iota(group.begin(), group.end(), first);
    if (load.periodic && nodes.strain == nullptr && model.needs_strain()) {
      LifeWorkspace workspace;
      solver.repeat(group.data(), count,
                    {model, workspace, progress, notch.tolerance, Keep::everything}, write_counted);
    } else {
      std::vector<NodeHistory> histories(count);
      if (nodes.strain != nullptr) {
        for (std::size_t i = 0; i < count; ++i) solver.read_elastoplastic(group[i], histories[i]);
      } else if (!model.needs_strain()) {
        for (std::size_t i = 0; i < count; ++i) solver.keep_elastic(group[i], histories[i]);
      } else if (!solver.integrate(group.data(), count, histories.data(), progress)) {
        return;
      }
      for (std::size_t i = 0; i < count; ++i) write(group[i], histories[i]);
    }
    progress.advance(count);
  };
  in_groups(nodes.count, load.steps, threads, report, work);
}

}  // namespace backstress
