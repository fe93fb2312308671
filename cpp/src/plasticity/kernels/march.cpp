#include "plasticity/kernels/march.hpp"

#include "plasticity/choose_integrator.hpp"
#include "plasticity/johnson_cook_step.hpp"
#include "runtime/denormals.hpp"

namespace backstress {
inline namespace BACKSTRESS_ISA {
namespace {

// After this many substeps the caller gets a chance to report progress or to stop.
constexpr std::int64_t patience = 4000;

template <class Stepper, int D, class Real>
int march_with(Group<Real>& group, int begin, int end) {
  const int pack_count = group.constants.pack_count;
  const Frame<Real, D> frame = group.frame.template shortened<D>();
  Stepper integrator(group.constants, frame, group.tolerance);
  State<Real, D, typename Stepper::Pack> state;
  state.assign(group.state, pack_count);
  Vector<Real, D> from = resized<D>(group.last_trial);

  int step = begin;
  for (; step < end && integrator.attempts() < patience; ++step) {
    Vector<Real, D> to;
    for (int j = 0; j < D; ++j) to[j] = group.path[j][step];
    const Real now = step;
    group.upcoming.fetch(step);
    if constexpr (is_rate_dependent<Stepper>) {
      const double duration = group.is_timed ? group.time[step + 1] - group.time[step] : HUGE_VAL;
      integrator.step.law = *group.johnson_cook;
      integrator.step.conditions = {duration, group.temperature[step], group.temperature[step + 1]};
    }
    const Mask<Real> failed = integrator.advance(state, from, to, now < group.end);
    group.end = select(failed, now, group.end);
    from = to;
    for (int j = 0; j < D; ++j) group.path[j][step] = state.plastic_strain[j];
    group.p[step] = state.p;
    group.f_np[step] = state.f_np;
  }

  group.state.assign(state, pack_count);
  group.last_trial = resized<5>(from);
  group.substeps += integrator.attempts();
  return step;
}

template <int D, class Real>
int march_in(Group<Real>& group, int begin, int end) {
  const auto run = [&](auto integrator) {
    return march_with<typename decltype(integrator)::Type, D>(group, begin, end);
  };
  if constexpr (lanes<typename Group<Real>::Pack> == 1) {
    if (group.johnson_cook != nullptr) {
      return with_rate_dependent_integrator<int, D>(group.constants, run);
    }
  }
  return with_integrator<int, D>(group.constants, run);
}

template <class Real>
int march_any(Group<Real>& group, int begin, int end) {
  [[maybe_unused]] const FlushDenormals flush;
  switch (group.dimensions) {
    case 1:
      return march_in<1>(group, begin, end);
    case 2:
      return march_in<2>(group, begin, end);
    case 3:
      return march_in<3>(group, begin, end);
    default:
      return march_in<5>(group, begin, end);
  }
}

}  // namespace

int march_point(Group<PointNumber>& group, int begin, int end) {
  return march_any(group, begin, end);
}

int march_group(Group<GroupNumber>& group, int begin, int end) {
  return march_any(group, begin, end);
}

}  // namespace BACKSTRESS_ISA
}  // namespace backstress
