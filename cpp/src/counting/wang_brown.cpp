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

#include "counting/counting.hpp"
#include "counting/far_points.hpp"
#include "counting/path_start.hpp"
#include "runtime/huge_pages.hpp"

namespace backstress {
namespace {

using namespace counting;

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
  reserve_huge(found.first_pieces, size + 1);
  found.first_pieces.push_back(0);
  if (size < 2) return found;
  for (auto* column : {&found.chord, &found.moi_range, &found.start, &found.end}) {
    reserve_huge(*column, size);
  }
  reserve_huge(found.mean, D * size);
  reserve_huge(found.pieces, 4 * size);

  std::vector<Point<D>> points;
  reserve_huge(points, size + 1);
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
    reserve_huge(before, start.index + 1);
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
