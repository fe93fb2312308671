// Runs the integrator on dual numbers, point by point.
#include "embedding/kernels/update_axes.hpp"
#include "plasticity/choose_integrator.hpp"
#include "runtime/denormals.hpp"

namespace backstress {
inline namespace BACKSTRESS_ISA {

// A proportional load sits at the tip of this target's cone, where rounding alone would pick a
// slope. The mean of them all is none.
BACKSTRESS_NOINLINE Dual tanaka_target(const Symmetric<Dual, 5>& polarization,
                                       const Vector<Dual, 5>& normal) {
  const Dual target = tanaka_target<Dual, 5>(polarization, normal);
  return target < 1e-9 ? Dual(target.value()) : target;
}

namespace {

// A step below this share of the yield radius is rounding, and has the elastic tangent.
constexpr double negligible_step = 1e-10;

// Zero times a number is zero only if that is finite.
bool all_finite(const double* values, int count) {
  const int batches = count / lanes<Batch>;
  Batch zeros = 0.0;
  for (int i = 0; i < batches; ++i) zeros += 0.0 * loaded(values, i);
  double zero = total<double>(zeros);
  for (int i = batches * lanes<Batch>; i < count; ++i) zero += 0.0 * values[i];
  return zero == 0.0;
}

UpdateFault check_input(const Update& job, const double* strain, const double* record) {
  if (!all_finite(strain, job.components.count)) return UpdateFault::not_finite;
  for (int k = 0; k < job.components.count; ++k) {
    if (abs(strain[k]) > job.max_strain) return UpdateFault::huge_strain;
  }
  const bool usable = all_finite(record, stored::size(job.model->backstress_count));
  return usable ? UpdateFault::none : UpdateFault::bad_state;
}

// Asks for memory that is needed after the integrator, so that it arrives meanwhile.
BACKSTRESS_INLINE void prefetch([[maybe_unused]] const double* values,
                                [[maybe_unused]] std::size_t count) {
#if defined(BACKSTRESS_GNU_EXTENSIONS)
  for (std::size_t i = 0; i < count; i += 8) __builtin_prefetch(values + i, 0, 2);
#endif
}

// One point's step, but for the integrator, so that it is compiled once for all rules.
class PointStep {
 public:
  State<Dual, 5> state;
  Vector<Dual, 5> from;
  Vector<Dual, 5> to;

  PointStep(const Update& update, const UpdateSpace& maps) : job(update), space(maps) {
    state.polarization = Symmetric<Dual, 5>::zero();
  }

  BACKSTRESS_NOINLINE UpdateFault begin(std::size_t index, bool has_next) {
    point = index;
    const double* strain = job.strain + point * job.components.count;
    old_record = job.old_states + point * job.old_state_stride;
    const UpdateFault fault = check_input(job, strain, old_record);
    if (fault != UpdateFault::none) return fault;

    const std::size_t size = stored::size(job.model->backstress_count);
    const std::size_t entries = square<std::size_t>(job.components.count);
    prefetch(job.new_states + point * size, size);
    if (job.tangent != nullptr) prefetch(job.tangent + point * entries, entries);
    if (has_next) prefetch(old_record + job.old_state_stride, size);

    read_state(*job.model, old_record, kept);
    space.enter(kept, state);
    load = space.load(strain);
    const Deviator start = space.trial(
        space.control.load_at(old_record + stored::stress, old_record + stored::strain));
    const Deviator end = space.trial(load);
    const bool moves =
        norm_squared(end - start) > square(negligible_step * job.model->yield_radius);
    from = start.as<Dual>();
    for (int j = 0; j < 5; ++j) to[j] = moves ? Dual::variable(end[j], j) : Dual(end[j]);
    return UpdateFault::none;
  }

  // Returns false, with nothing written, if the result is not finite.
  BACKSTRESS_NOINLINE bool finish() {
    Dual sum = 0.0;
    for (int j = 0; j < 5; ++j) sum += state.plastic_strain[j];
    double check = sum.value();
    for (int j = 0; j < 5; ++j) check += sum.slope(j);
    if (!all_finite(&check, 1)) return false;

    space.leave(state, kept);
    double* record = job.new_states + point * stored::size(job.model->backstress_count);
    write_state(*job.model, kept, record);
    const Tensor plastic_strain = strain_tensor(kept.plastic_strain);
    const Tensor stress = space.control.stress(load, plastic_strain);
    write_vector(stress, record + stored::stress);
    write_vector(job.components.others_are_held ? load : space.control.strain(load, plastic_strain),
                 record + stored::strain);
    record[stored::time] = old_record[stored::time];
    record[stored::temperature] = old_record[stored::temperature];

    const std::size_t count = job.components.count;
    for (std::size_t i = 0; i < count; ++i) {
      job.stress[point * count + i] = stress[job.components.place[i]];
    }
    if (job.tangent != nullptr) {
      space.write_tangent(state.plastic_strain, job.tangent + point * count * count);
    }
    return true;
  }

 private:
  const Update& job;
  const UpdateSpace& space;
  std::size_t point;
  const double* old_record;
  Tensor load;
  State<double, 5> kept;
};

// Not inlined, so that the stack holds only one rule's integrator.
template <class Stepper>
BACKSTRESS_NOINLINE UpdateOutcome update_with(const Update& job, const Constants<Dual>& constants,
                                              const UpdateSpace& space, std::size_t first,
                                              std::size_t last) {
  Stepper integrator(constants, space.frame, job.tolerance);
  PointStep step(job, space);
  for (std::size_t point = first; point < last; ++point) {
    if (const UpdateFault fault = step.begin(point, point + 1 < last); fault != UpdateFault::none) {
      return {fault, point};
    }
    if (integrator.advance(step.state, step.from, step.to, true) || !step.finish()) {
      return {UpdateFault::cannot_follow, point};
    }
  }
  return {};
}

}  // namespace
}  // namespace BACKSTRESS_ISA

template <Isa>
UpdateOutcome update_points(const Update& job, std::size_t first, std::size_t last) {
  [[maybe_unused]] const FlushDenormals flush;
  const Constants<Dual> constants(&job.model);
  const UpdateSpace space(*job.model, job.components);
  const auto run = [&](auto stepper) {
    return update_with<typename decltype(stepper)::Type>(job, constants, space, first, last);
  };
  return with_integrator<UpdateOutcome, 5, !is_fallback_isa>(constants, run);
}

template UpdateOutcome update_points<compiled_isa>(const Update&, std::size_t, std::size_t);

}  // namespace backstress
