// The modified Wang-Brown count (Meggiolaro and Castro, 2012).
//
// A half-cycle takes the parts of the path on which the distance from its start reaches new highs.
// Each gap that it leaves is counted in the same way, so every part of the path is used once.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <iterator>
#include <vector>

#ifdef __linux__
#include <sys/mman.h>
#endif

#include "counting/counting.hpp"
#include "counting/far_points.hpp"

namespace backstress {
namespace {

using namespace counting;

// On a long path, faulting in small pages would take a fifth of the time. NumPy does the same.
template <class Value>
void reserve(std::vector<Value>& values, std::size_t size) {
  values.reserve(size);
#ifdef MADV_HUGEPAGE
  constexpr std::size_t huge_page = std::size_t{1} << 21;
  const std::size_t bytes = size * sizeof(Value);
  if (bytes < 2 * huge_page) return;
  const std::size_t lead = huge_page - reinterpret_cast<std::uintptr_t>(values.data()) % huge_page;
  madvise(reinterpret_cast<char*>(values.data()) + lead, bytes - lead, MADV_HUGEPAGE);
#endif
}

// About the centre of the smallest ball: that of a few points, picked out of step with any period.
template <std::size_t D>
Point<D> rough_centre(const std::vector<Point<D>>& points, std::vector<Point<D>> picked) {
  constexpr double golden_ratio = 0.6180339887498949;
  const auto size = static_cast<double>(points.size());
  for (std::size_t k = 0; k < std::min<std::size_t>(points.size(), 2048); ++k) {
    const double share = std::fmod(golden_ratio * static_cast<double>(k), 1.0);
    picked.push_back(points[static_cast<std::size_t>(share * size)]);
  }
  return ball_centre(picked.data(), picked.data() + picked.size());
}

struct Start {
  std::size_t index = 0;
  double tie = 0;
};

// For each point of a closed path, its distance from the mean of the path ahead, weighted to fade
// over the length `fade`. This tells points apart whatever the axes, the sampling or the first
// sample.
template <std::size_t D>
std::vector<double> distances_to_path_ahead(const std::vector<Point<D>>& points, double fade) {
  std::vector<double> distances(points.size());
  Point<D> ahead{};  // the mean, from the point in hand
  double travel = 0;
  const auto go_round = [&] {
    for (std::size_t index = points.size(), next = 0; index > 0; next = index) {
      const Point<D> step = minus(points[next], points[--index]);
      const double length = std::sqrt(dot(step, step)) / fade, faded = -std::expm1(-length);
      for (std::size_t k = 0; k < D && length > 0; ++k) {
        ahead[k] += faded * (step[k] / length - ahead[k]);
      }
      travel += length;
      distances[index] = std::sqrt(dot(ahead, ahead));
    }
  };
  go_round();
  for (double& component : ahead) component /= -std::expm1(-travel);
  go_round();
  return distances;
}

// Of the ends of the longest chords, the one that lies farthest from the origin. Among equals it is
// the first, or for a period, which has no first, the one farthest from the path ahead.
template <std::size_t D>
Start find_start(const std::vector<Point<D>>& points, bool periodic, Ties ties,
                 Progress& progress) {
  const Point<D>*begin = points.data(), *end = begin + points.size();
  const Point<D> one = farthest(begin, end, farthest(begin, end, *begin));
  const Point<D> other = farthest(begin, end, one);
  double longest = std::sqrt(squared_distance(one, other));
  const double tie = ties.of_chord * longest + ties.of_size * std::sqrt(dot(one, one));
  if (longest <= 4 * tie) return {0, tie};

  // Only points far from the middle can end a chord as long as the one in hand.
  const Point<D> middle = rough_centre(points, {one, other});
  const Point<D> rim = farthest(begin, end, middle);
  const double outermost = std::sqrt(squared_distance(rim, middle));
  longest = std::max(longest, std::sqrt(squared_distance(rim, farthest(begin, end, rim))));
  const double least = std::max(0.0, longest - outermost - 4 * tie);
  const auto may_end = [&](const Point<D>& point) {
    return squared_distance(point, middle) >= least * least;
  };
  std::vector<Point<D>> outer;
  reserve(outer, points.size());
  std::copy_if(begin, end, std::back_inserter(outer), may_end);
  cluster(outer.data(), outer.data() + outer.size());
  FarPoints<D> tree(outer, true);
  tree.enclose(middle, outermost);
  for (const Point<D>& point : outer) {
    if (!progress.advance(0)) break;
    if (std::sqrt(squared_distance(point, middle)) + outermost < longest + tie) continue;
    for (std::size_t k = 0; (k = tree.first(point, longest + tie, k, outer.size())) < outer.size();
         ++k) {
      longest = std::sqrt(squared_distance(point, outer[k]));
    }
  }
  Start start{0, tie};
  double highest = -1 - tie;
  const auto ends_chord = [&](const Point<D>& point) {
    return progress.advance(0) &&
           tree.first(point, longest - 2 * tie, 0, outer.size()) < outer.size();
  };
  std::vector<std::size_t> rivals;
  for (std::size_t index = 0; index < points.size(); ++index) {
    const Point<D>& point = points[index];
    if (!may_end(point)) continue;
    const double height = std::sqrt(dot(point, point));
    if (height <= highest + tie) {
      if (periodic && height >= highest - tie) rivals.push_back(index);
    } else if (ends_chord(point)) {
      highest = height;
      start.index = index;
      rivals.clear();
    }
  }
  if (rivals.empty()) return start;
  const std::vector<double> to_path_ahead = distances_to_path_ahead(points, 2 * longest);
  for (const std::size_t index : rivals) {
    if (to_path_ahead[index] > to_path_ahead[start.index] + tie && ends_chord(points[index]))
      start.index = index;
  }
  return start;
}

// Counts a path from its first point. Its position x is the caller's `origin + direction·x`.
template <std::size_t D>
class Counter {
 public:
  Counter(const std::vector<Point<D>>& path, double tolerance, double first, double sense,
          HalfCycles& result)
      : points(path), tree(path), tie(tolerance), origin(first), direction(sense), found(result) {}

  void run(Progress& progress) {
    if (points.size() > 1) gaps.push_back({0, points.size() - 1, 1});
    for (std::size_t done = 1; !gaps.empty(); ++done) {
      if (done % 256 == 0 && !progress.advance(0)) return;
      const Gap gap = gaps.back();
      gaps.pop_back();
      const auto waiting = static_cast<std::ptrdiff_t>(gaps.size());
      count(gap);
      std::reverse(gaps.begin() + waiting, gaps.end());
    }
  }

 private:
  // From the sample `first` to `share` of the way along the segment that ends at the sample `last`.
  struct Gap {
    std::size_t first, last;
    double share;
  };

  // The pieces of a half-cycle as a wire, with its moments about the start.
  struct Wire {
    double length = 0, second_moment = 0;
    Point<D> first_moment{};

    void add(const Point<D>& from, const Point<D>& to) {
      const double squared = squared_distance(from, to), mass = std::sqrt(squared);
      const Point<D> middle = between(from, to, 0.5);
      length += mass;
      second_moment += mass * (dot(middle, middle) + squared / 12);
      for (std::size_t k = 0; k < D; ++k) first_moment[k] += mass * middle[k];
    }
  };

  void count(const Gap& gap) {
    const Point<D>& start = points[gap.first];
    const Point<D> last = between(points[gap.last - 1], points[gap.last], gap.share);
    const auto offset = [&](std::size_t index) {
      return minus(index == gap.last ? last : points[index], start);
    };
    const std::size_t first_piece = found.pieces.size();
    Wire wire;
    Point<D> tip{};
    double radius = 0;
    std::size_t at = gap.first;  // the path is counted or set aside up to this sample
    std::size_t next = at + 1;   // and stays within the radius before this one
    while (next <= gap.last) {
      next = tree.first(start, std::max(0.0, radius - tie), next, gap.last);
      const Point<D> to = offset(next);
      const double distance = std::sqrt(dot(to, to));
      const double reach = next == gap.last ? gap.share : 1.0;
      // A path that runs on outwards needs no margin, however short its steps are.
      const bool runs_on = at + 1 == next && distance > radius && dot(tip, minus(to, tip)) > 0;
      if (runs_on || distance > radius + tie) {
        const Point<D> from = offset(next - 1);
        const double share = exit_share(from, to, radius);
        if (share > 0) {
          gaps.push_back({at, next, share * reach});
        } else if (at + 1 < next) {
          gaps.push_back({at, next - 1, 1});
        }
        wire.add(between(from, to, share), to);
        const auto base = static_cast<double>(next - 1);
        add_piece(base + share * reach, base + reach, first_piece);
        tip = to;
        radius = distance;
        at = next;
      } else if (squared_distance(to, tip) <= tie * tie) {
        // A return to the very same point closes a loop, as an equal peak does in one channel.
        if (at + 1 < next) gaps.push_back({at, next, reach});
        at = next;
      }
      ++next;
    }
    if (radius == 0) return;
    if (at < gap.last) gaps.push_back({at, gap.last, gap.share});
    record(start, tip, wire, first_piece);
  }

  // How far along a segment it leaves the ball of this radius about the origin.
  double exit_share(const Point<D>& from, const Point<D>& to, double radius) const {
    const Point<D> step = minus(to, from);
    const double squared = dot(step, step), outward = dot(from, step);
    const double room = radius * radius - dot(from, from);
    if (room <= 2 * tie * radius && outward >= -tie * (radius + std::sqrt(squared))) return 0;
    const double root = std::sqrt(outward * outward + squared * std::max(room, 0.0));
    return std::min(1.0, outward > 0 ? room / (root + outward) : (root - outward) / squared);
  }

  void add_piece(double from, double to, std::size_t first_piece) {
    from = origin + direction * from;
    to = origin + direction * to;
    if (found.pieces.size() > first_piece && found.pieces.back() == from) {
      found.pieces.back() = to;
    } else {
      found.pieces.push_back(from);
      found.pieces.push_back(to);
    }
  }

  // The loop of which this is one half is the wire and its image through the middle of the chord.
  void record(const Point<D>& start, const Point<D>& tip, const Wire& wire,
              std::size_t first_piece) {
    const auto pieces = found.pieces.begin() + static_cast<std::ptrdiff_t>(first_piece);
    if (direction < 0) std::reverse(pieces, found.pieces.end());
    const double chord_squared = dot(tip, tip);
    const double inertia =
        (wire.second_moment - dot(wire.first_moment, tip)) / wire.length + 0.25 * chord_squared;
    found.chord.push_back(std::sqrt(chord_squared));
    found.moi_range.push_back(std::sqrt(12 * inertia));
    found.start.push_back(*pieces);
    found.end.push_back(found.pieces.back());
    for (std::size_t k = 0; k < D; ++k) found.mean.push_back(start[k] + 0.5 * tip[k]);
    found.first_pieces.push_back(static_cast<std::int64_t>(found.pieces.size() / 2));
  }

  const std::vector<Point<D>>& points;
  FarPoints<D> tree;
  double tie, origin, direction;
  HalfCycles& found;
  std::vector<Gap> gaps;
};

template <std::size_t D>
HalfCycles count_path(const double* values, std::size_t size, bool periodic, Ties ties,
                      std::optional<std::size_t> entry, Progress& progress) {
  HalfCycles found;
  reserve(found.first_pieces, size + 1);
  found.first_pieces.push_back(0);
  if (size < 2) return found;
  for (auto* column : {&found.chord, &found.moi_range, &found.start, &found.end}) {
    reserve(*column, size);
  }
  reserve(found.mean, D * size);
  reserve(found.pieces, 4 * size);

  std::vector<Point<D>> points;
  reserve(points, size + 1);
  points.resize(size);
  std::memcpy(points.data(), values, size * sizeof(Point<D>));
  Start start = find_start(points, periodic, ties, progress);
  if (periodic) start.index = entry.value_or(start.index);
  const auto first = points.begin() + static_cast<std::ptrdiff_t>(start.index);
  const auto origin = static_cast<double>(start.index);
  if (periodic) {
    std::rotate(points.begin(), first, points.end());
    points.push_back(points.front());
  } else {
    // What lies before the start is counted backwards from it, which in one channel is rainflow.
    std::vector<Point<D>> before;
    reserve(before, start.index + 1);
    before.assign(std::make_reverse_iterator(first + 1), points.rend());
    Counter<D>(before, start.tie, origin, -1, found).run(progress);
    points.erase(points.begin(), first);
  }
  Counter<D>(points, start.tie, origin, 1, found).run(progress);
  return found;
}

}  // namespace

HalfCycles wang_brown(const double* points, std::size_t size, std::size_t dimensions, bool periodic,
                      Progress& progress, Ties ties, std::optional<std::size_t> entry) {
  if (dimensions == 2) return count_path<2>(points, size, periodic, ties, entry, progress);
  if (dimensions == 3) return count_path<3>(points, size, periodic, ties, entry, progress);
  if (dimensions == 4) return count_path<4>(points, size, periodic, ties, entry, progress);
  return count_path<5>(points, size, periodic, ties, entry, progress);
}

}  // namespace backstress
