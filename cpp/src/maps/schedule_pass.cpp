#include "maps/schedule_pass.hpp"

#include <algorithm>
#include <numeric>

#include "material/stored_state.hpp"

namespace backstress {
namespace {

double damage_of(const std::vector<DamagingCycle>& cycles) {
  double sum = 0.0;
  for (const DamagingCycle& cycle : cycles) sum += cycle.damage;
  return sum;
}

// The repeats of a block that do `wanted` of its `total` damage. `cycles` has those of each sample.
double repeats_to(double wanted, double total, double repeats, const Block& block,
                  const std::vector<DamagingCycle>* cycles) {
  std::vector<double> damages;
  double ends = total;
  for (const Block::Sample& sample : block.samples) {
    damages.push_back(damage_of(cycles[damages.size()]));
    ends -= sample.weight * damages.back();
  }
  auto passes = static_cast<double>(Block::ends(repeats));
  if (wanted <= ends) return passes * wanted / ends;
  wanted -= ends;
  for (const Block::Stretch& stretch : block.stretches) {
    double each = damages[stretch.sample];
    if (stretch.share > 0.0) each += stretch.share * (damages[stretch.sample + 1] - each);
    if (wanted < each * stretch.passes) return passes + wanted / each;
    wanted -= each * stretch.passes;
    passes += stretch.passes;
  }
  return repeats;
}

}  // namespace

SchedulePass::SchedulePass(const Notch& notch, const std::vector<Event>& schedule,
                           std::vector<FlowingSamples>& samples, bool counts_path,
                           Progress& watcher)
    : events(schedule),
      flowing(samples),
      has_entries(counts_path),
      progress(watcher),
      entries(schedule.size()) {
  passes.reserve(events.size());
  for (const FlowingSamples& event : flowing)
    passes.emplace_back(notch, std::vector{event.point()}, event.count(), progress);
}

std::size_t SchedulePass::steps() const {
  std::size_t sum = 0;
  for (std::size_t event = 0; event < events.size(); ++event)
    sum += Block::ends(events[event].repeats) * flowing[event].count();
  return sum;
}

void SchedulePass::run(const Lanes& lanes, States& states, const PassRun& how) {
  if (lanes.empty()) return;
  Values& state = states[0];
  latest.clear();
  rows = {};
  outcome = {};
  Values moment(stored::time - stored::moment);
  std::size_t steps_before = 0;
  for (std::size_t event = 0; event < events.size(); ++event) {
    const Block& block =
        latest.emplace_back(run_block(passes[event], state, events[event].repeats, how, progress));
    if (!progress.advance(0)) return;
    if (block.outcome.fault != Fault::none) {
      outcome = block.outcome;
      const std::size_t step = flowing[event].step(static_cast<std::size_t>(outcome.step));
      outcome.step = static_cast<std::int64_t>(steps_before + step);
      return;
    }
    outcome.largest_strain = std::max(outcome.largest_strain, block.outcome.largest_strain);
    has_skipped = has_skipped || block.has_skipped;
    was_given_up = was_given_up || block.was_given_up;
    for (const KeptRows* end : {&block.first, &block.last})
      rows.append(end->outputs(), end->steps());
    for (std::size_t i = 0; i < moment.size(); ++i) moment[i] += state[stored::moment + i];
    steps_before += events[event].channels.signals.steps();
  }
  std::copy(moment.begin(), moment.end(), &state[stored::moment]);
  if (first.empty()) first = latest;
}

PassOutputs SchedulePass::outputs(std::size_t /*lane*/) const {
  PassOutputs result = rows.outputs();
  result.outcome = outcome;
  return result;
}

const ScheduleSum& SchedulePass::filled_in(bool is_first) {
  std::size_t used = 0;
  const auto unused = [&]() -> SignalHistory& {
    if (used == histories.size()) histories.emplace_back();
    return histories[used++];
  };
  const auto whole = [&](std::size_t event, const KeptRows& kept) {
    SignalHistory& history = unused();
    flowing[event].fill_in({kept.stress.data(), kept.strain.data(), kept.steps()}, false, history);
    return &history;
  };
  SignalHistory& joined = unused();
  filled = {{{&joined, 1.0}}, {}, {}};
  std::vector<const SignalHistory*> pieces;
  std::vector<SignalHistory*> loops;
  std::size_t step = is_first ? 1 : 0;
  for (std::size_t event = 0; event < events.size(); ++event) {
    const Block& block = (is_first ? first : latest)[event];
    for (const KeptRows* end : {&block.first, &block.last}) {
      if (end->steps() == 0) continue;
      pieces.push_back(whole(event, *end));
      filled.pieces.push_back({event, step});
      step += pieces.back()->steps();
    }
    for (const Block::Sample& sample : block.samples) {
      filled.sum.push_back({loops.emplace_back(whole(event, sample.rows)), sample.weight});
      filled.events.push_back(event);
    }
  }
  joined.assign(pieces, is_first);
  if (has_entries && !is_first && !loops.empty()) entries = filled.entries(events.size(), progress);
  for (std::size_t loop = 0; loop < loops.size(); ++loop)
    loops[loop]->entry = entries[filled.events[loop]];
  return filled;
}

double SchedulePass::share_of_first_run(
    const std::function<ScheduleSum::Cycles(const HistorySum&)>& count) {
  ScheduleSum::Cycles cycles = count(filled_in(false).sum);
  const std::vector<double> later = filled.damages(cycles, events.size());
  cycles = count(filled_in(true).sum);
  const std::vector<double> early = filled.damages(cycles, events.size());

  double wanted = 1.0, done = 0.0;
  std::size_t part = 1;
  for (std::size_t event = 0; event < events.size(); ++event) {
    if (wanted <= early[event]) {
      const double repeats = events[event].repeats;
      done += later[event] / repeats *
              repeats_to(wanted, early[event], repeats, first[event], cycles.data() + part);
      break;
    }
    wanted -= early[event];
    done += later[event];
    part += first[event].samples.size();
  }
  return done / std::accumulate(later.begin(), later.end(), 0.0);
}

}  // namespace backstress
