// Takes a group of points, one per lane, through a block of steps in their own subspaces.
#pragma once

#include "material/constants.hpp"
#include "material/state.hpp"
#include "math/batch.hpp"
#include "math/frame.hpp"
#include "plasticity/kernels/fetch_list.hpp"

namespace backstress {
inline namespace BACKSTRESS_ISA {

// Small enough to stay in the first-level cache.
inline constexpr int block_steps = 64;

// Each kernel takes long to compile, so an instruction set has only those that pay: AVX-512 does
// nothing for a single point, and an x86 processor without AVX2 is too rare to get batches.
#if defined(BACKSTRESS_X86_KERNELS)
inline constexpr bool has_batch_kernels = lanes<Batch> > 2;
inline constexpr bool has_point_kernels = lanes<Batch> < 8;
#else
inline constexpr bool has_batch_kernels = lanes<Batch> > 1;
inline constexpr bool has_point_kernels = true;
#endif
using GroupNumber = std::conditional_t<has_batch_kernels, Batch, double>;
using PointNumber = std::conditional_t<has_point_kernels, double, Batch>;

template <class Real>
struct Group {
  using Pack = std::conditional_t<(lanes<Batch> > 2), Batch, Real>;

  explicit Group(const Model* const* models) : constants(models) {}

  Constants<Real, Pack> constants;
  int dimensions = 1;
  double tolerance = 0.0;
  Frame<Real, 5> frame;
  State<Real, 5, Pack> state;
  Vector<Real, 5> last_trial;
  std::int64_t substeps = 0;

  // A lane runs the block's steps before this one. Marching lowers it where a lane fails.
  Real end;
  // Row j holds the trial stress along axis j, which marching replaces by the plastic strain.
  Real path[5][block_steps];
  Real p[block_steps];
  Real f_np[block_steps];

  // For each point, the block's three tensors and two scalars, and the next block's load.
  FetchList<block_steps, (3 * 6 + 2 + 6) * lanes<Real>> upcoming;

  // Only for a single point with rate and temperature effects. Entry 0 is the step before.
  const JohnsonCook* johnson_cook = nullptr;
  bool is_timed = false;
  double time[block_steps + 1];
  double temperature[block_steps + 1];
};

// Runs steps `begin` to `end` of the block, or fewer if they take long. Returns where it stopped.
int march_point(Group<PointNumber>& group, int begin, int end);
int march_group(Group<GroupNumber>& group, int begin, int end);

}  // namespace BACKSTRESS_ISA
}  // namespace backstress
