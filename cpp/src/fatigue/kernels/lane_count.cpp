// Between one reversal and the next, all lanes follow their signals together. A lane is dealt with
// alone only when it turns back by more than the gate, or closes a cycle.
#include "fatigue/lane_count.hpp"

#include <cmath>
#include <limits>
#include <vector>

#include "math/floats.hpp"

namespace backstress::planes {
namespace {

constexpr int width = float_lanes;
constexpr float never = std::numeric_limits<float>::infinity();

BACKSTRESS_INLINE float most(float a, float b) { return a > b ? a : b; }

// The companions are the normal stress, its negative, and perhaps the same two of the normal
// strain. So all their extremes are maxima.
template <int Companions>
class LaneCounter {
 public:
  explicit LaneCounter(const LaneCount& given) : job(given), steps(given.strain.steps) {
    for (std::size_t k = 0; k < 6; ++k) {
      const std::size_t row = k < job.strain.count ? k : 0;  // whose weight is zero
      strain_rows[k] = job.strain.first + row * job.strain.stride;
      stress_rows[k] = job.stress.first + row * job.stress.stride;
    }
  }

  // Counts up to a register of planes, from this one on.
  void count(std::size_t first) {
    first_plane = first;
    used = job.count - first < width ? static_cast<int>(job.count - first) : width;
    for (int lane = 0; lane < width; ++lane) {
      const SignalWeights& plane = job.planes[first + (lane < used ? lane : 0)];
      for (int k = 0; k < 6; ++k) {
        counted_weights[k][lane] = plane.counted[k];
        stress_weights[k][lane] = plane.stress[k];
        strain_weights[k][lane] = plane.normal_strain[k];
      }
      idle(lane);
    }
    choose_starts();

    // Time runs on into a second period, since each lane goes from its own start back to it.
    const std::size_t length = job.periodic ? steps : steps - 1;
    std::size_t time = earliest_start();
    see(time);
    while (true) {
      std::size_t next = 2 * steps;
      for (int lane = 0; lane < used; ++lane) {
        const std::size_t begin = starts[lane], end = begin + length;
        if (begin == time) start(lane);
        if (end == time) finish(lane);
        const std::size_t due = begin > time ? begin : end;
        if (due > time && due < next) next = due;
      }
      if (next == 2 * steps) return;
      follow(time + 1, next + 1);
      time = next;
      see(time < steps ? time : time - steps);
    }
  }

 private:
  struct Extent {
    float most_of[Companions];

    void include(const Extent& other) {
      for (int k = 0; k < Companions; ++k) most_of[k] = most(most_of[k], other.most_of[k]);
    }
  };

  struct Reversal {
    float value;
    Extent extent;  // from here to the next reversal on the stack
    Extent loop{};  // as by `close_equal_loops`
    bool has_loop = false;
  };

  struct Sample {
    Floats value, companions[Companions];
  };

  using Row = float[width];

  BACKSTRESS_INLINE static Floats resolved(const Row* weights, const float* const* rows,
                                           std::size_t step) {
    Floats sum = load_floats(weights[0]) * rows[0][step];
    for (int k = 1; k < 6; ++k) sum += load_floats(weights[k]) * rows[k][step];
    return sum;
  }

  [[nodiscard]] BACKSTRESS_INLINE Sample sample_at(std::size_t step) const {
    Sample sample;
    sample.value = resolved(counted_weights, strain_rows, step);
    sample.companions[0] = resolved(stress_weights, stress_rows, step);
    if constexpr (Companions > 2)
      sample.companions[2] = resolved(strain_weights, strain_rows, step);
    for (int k = 0; k < Companions; k += 2) sample.companions[k + 1] = -sample.companions[k];
    return sample;
  }

  // Makes a sample and the one before it known to the single lanes.
  BACKSTRESS_INLINE void show(const Sample& now, const Sample& before) {
    store_floats(now.value, value);
    store_floats(before.value, value_before);
    for (int k = 0; k < Companions; ++k) {
      store_floats(now.companions[k], companions[k]);
      store_floats(before.companions[k], companions_before[k]);
    }
  }

  void see(std::size_t step) {
    const Sample now = sample_at(step);
    show(now, now);
  }

  // A period starts at its highest or its lowest sample, whichever comes first.
  void choose_starts() {
    Floats high = all_floats(-never), low = all_floats(never);
    Integers highest{}, lowest{}, index{};
    for (std::size_t step = 0; job.periodic && step < steps; ++step, index += 1) {
      const Floats now = resolved(counted_weights, strain_rows, step);
      highest = now > high ? index : highest;
      lowest = now < low ? index : lowest;
      high = larger(now, high);
      low = now < low ? now : low;
    }
    std::int32_t peaks[width], valleys[width];
    std::memcpy(peaks, &highest, sizeof peaks);
    std::memcpy(valleys, &lowest, sizeof valleys);
    for (int lane = 0; lane < width; ++lane) {
      falls_first[lane] = peaks[lane] < valleys[lane];
      starts[lane] = static_cast<std::size_t>(falls_first[lane] ? peaks[lane] : valleys[lane]);
    }
  }

  [[nodiscard]] std::size_t earliest_start() const {
    std::size_t earliest = steps;
    for (int lane = 0; lane < used; ++lane)
      earliest = starts[lane] < earliest ? starts[lane] : earliest;
    return earliest;
  }

  // Takes all lanes through the times from `time` to before `to`.
  void follow(std::size_t time, std::size_t to) {
    while (time < to) {
      const std::size_t lap = time < steps ? 0 : steps,
                        end = (to < lap + steps ? to : lap + steps) - lap;
      std::size_t step = glide(time - lap, end, false);
      while (step < end) {
        show(sample_at(step), sample_at((step > 0 ? step : steps) - 1));
        for (unsigned due = turning | closes; due != 0; due &= due - 1) {
          const int lane = first_lane(due);
          if ((turning >> lane & 1U) != 0) turn(lane);
          close_cycles(lane);
        }
        step = glide(step, end, true);
      }
      time = lap + end;
    }
  }

  // Goes on until some lane turns or closes a cycle, and returns that step, or else `end`. It is a
  // function of its own so that all it needs stays in registers.
  BACKSTRESS_NOINLINE std::size_t glide(std::size_t step, std::size_t end, bool is_dealt_with) {
    const Floats sign = load_floats(direction), lowest = load_floats(origin),
                 highest = load_floats(closing);
    const Floats gate = all_floats(job.gate);
    Floats reached = load_floats(extreme), up_to[Companions], since[Companions];
    for (int k = 0; k < Companions; ++k) {
      up_to[k] = load_floats(head[k]);
      since[k] = load_floats(tail[k]);
    }
    for (; step < end; ++step, is_dealt_with = false) {
      const Sample now = sample_at(step);
      const Floats ahead = sign * now.value;
      const unsigned turns = lanes_below(ahead, larger(reached - gate, lowest));
      const unsigned passes = lanes_below(highest, ahead);
      if ((turns | passes) != 0 && !is_dealt_with) {
        turning = turns;
        closes = passes;
        break;
      }
      for (int k = 0; k < Companions; ++k) {
        const Floats all = larger(since[k], now.companions[k]);
        up_to[k] = larger(up_to[k], ahead > reached ? all : up_to[k]);
        since[k] = ahead > reached ? now.companions[k] : all;
      }
      reached = larger(reached, ahead);
    }
    store_floats(reached, extreme);
    for (int k = 0; k < Companions; ++k) {
      store_floats(up_to[k], head[k]);
      store_floats(since[k], tail[k]);
    }
    return step;
  }

  // With no direction, a lane sees a signal of zero.
  void idle(int lane) {
    direction[lane] = extreme[lane] = 0;
    origin[lane] = -never;
    closing[lane] = never;
  }

  void start(int lane) {
    job.damages[first_plane + lane] = 0;
    stacks[lane].assign(1, {value[lane], {}});
    bottoms[lane] = 0;
    direction[lane] = falls_first[lane] ? -1 : 1;
    extreme[lane] = direction[lane] * value[lane];
    for (int k = 0; k < Companions; ++k) head[k][lane] = tail[k][lane] = companions[k][lane];
    set_levels(lane);
  }

  static Extent extent_of(const Row* rows, int lane) {
    Extent extent;
    for (int k = 0; k < Companions; ++k) extent.most_of[k] = rows[k][lane];
    return extent;
  }

  BACKSTRESS_INLINE void turn(int lane) {
    std::vector<Reversal>& stack = stacks[lane];
    const float level = direction[lane] * extreme[lane];
    stack.back().extent = extent_of(head, lane);
    close_equal_loops(&stack.back(), stack.size() - bottoms[lane], level);
    stack.push_back({level, {}});
    for (int k = 0; k < Companions; ++k) head[k][lane] = tail[k][lane];
    direction[lane] = -direction[lane];
    extreme[lane] = -never;
  }

  BACKSTRESS_INLINE void close_cycles(int lane) {
    std::vector<Reversal>& stack = stacks[lane];
    while (stack.size() - bottoms[lane] >= 2) {
      const Reversal &second = stack.back(), &first = stack[stack.size() - 2];
      if (direction[lane] * (value[lane] - first.value) < 0) break;
      if (stack.size() - bottoms[lane] == 2) {
        if (!job.periodic) {
          add(lane, first.value - second.value, first.extent, 0.5);
          ++bottoms[lane];
        }
        break;
      }
      const float share = (first.value - value_before[lane]) / (value[lane] - value_before[lane]);
      Extent extent = first.extent;
      for (int k = 0; k < Companions; ++k) {
        const float before = companions_before[k][lane];
        const float at_close = before + most(share, 0) * (companions[k][lane] - before);
        extent.most_of[k] =
            most(most(at_close, extent.most_of[k]), most(head[k][lane], tail[k][lane]));
      }
      add(lane, first.value - second.value, first.has_loop ? first.loop : extent, 1);
      stack.pop_back();
      stack.pop_back();
      stack.back().has_loop = false;
      extent.include(stack.back().extent);
      for (int k = 0; k < Companions; ++k) head[k][lane] = extent.most_of[k];
    }
    set_levels(lane);
  }

  BACKSTRESS_INLINE void set_levels(int lane) {
    const std::vector<Reversal>& stack = stacks[lane];
    // The largest cycle of a period is closed at its end.
    const bool can_close = stack.size() - bottoms[lane] > (job.periodic ? 2 : 1);
    // Just short of the level, as reaching it is enough.
    const float level = can_close ? direction[lane] * stack[stack.size() - 2].value : never;
    closing[lane] =
        can_close ? level - std::abs(level) * std::numeric_limits<float>::epsilon() : never;
    origin[lane] = job.periodic ? -never : direction[lane] * stack.back().value;
  }

  void finish(int lane) {
    std::vector<Reversal>& stack = stacks[lane];
    if (!job.periodic || stack.size() % 2 == 1) turn(lane);
    if (job.periodic) {
      Extent extent = extent_of(head, lane);
      extent.include(extent_of(tail, lane));
      for (std::size_t top = stack.size(); top > 0; top -= 2) {
        if (top < stack.size()) extent.include(stack[top - 1].extent);
        const Reversal& first = stack[top - 2];
        extent.include(first.extent);
        add(lane, first.value - stack[top - 1].value, first.has_loop ? first.loop : extent, 1);
      }
    }
    for (std::size_t k = bottoms[lane] + 1; !job.periodic && k < stack.size(); ++k) {
      add(lane, stack[k - 1].value - stack[k].value, stack[k - 1].extent, 0.5);
    }
    idle(lane);
  }

  BACKSTRESS_INLINE void add(int lane, float rise, const Extent& extent, double count) {
    const std::size_t plane = first_plane + lane;
    const double mean = job.planes[plane].mean_stress;
    const PlaneCycle cycle{std::abs(rise), mean - extent.most_of[1], mean + extent.most_of[0],
                           extent.most_of[Companions - 2] + extent.most_of[Companions - 1]};
    if (cycle.range == 0) return;
    const double damage = count * job.model->damage(cycle);
    job.damages[plane] += damage;
    if (job.by_range == nullptr) return;
    constexpr double last = LaneCount::classes - 1;
    const double place = cycle.range / job.class_width;
    job.by_range[LaneCount::classes * plane +
                 static_cast<std::size_t>(place < last ? place : last)] += damage;
  }

  const LaneCount& job;
  std::size_t steps, first_plane = 0;
  int used = 0;
  const float *strain_rows[6] = {}, *stress_rows[6] = {};
  alignas(Floats) Row counted_weights[6] = {}, stress_weights[6] = {}, strain_weights[6] = {};

  // Levels are times `direction`, ±1, so that each lane rises. It turns below `origin`, the level
  // of its last reversal, or a gate below its `extreme`. It closes a cycle above `closing`.
  alignas(Floats) Row direction = {}, extreme = {}, origin = {}, closing = {};
  // The companions' maxima from the last reversal to the extreme, and since the extreme.
  alignas(Floats) Row head[Companions] = {}, tail[Companions] = {};
  alignas(Floats) Row value = {}, value_before = {}, companions[Companions] = {},
                      companions_before[Companions] = {};

  unsigned turning = 0, closes = 0;  // a bit for each lane that is due
  std::vector<Reversal> stacks[width];
  std::size_t bottoms[width] = {};  // reversals below these have gone as half-cycles
  std::size_t starts[width] = {};
  bool falls_first[width] = {};
};

template <int Companions>
void count_all(const LaneCount& job) {
  LaneCounter<Companions> counter(job);
  for (std::size_t first = 0; first < job.count; first += width) counter.count(first);
}

}  // namespace

template <Isa isa>
void count_in_lanes(const LaneCount& job) {
  if (job.model->counted == Counted::shear_strain_with_normal_strain) return count_all<4>(job);
  count_all<2>(job);
}

template void count_in_lanes<compiled_isa>(const LaneCount&);

}  // namespace backstress::planes
