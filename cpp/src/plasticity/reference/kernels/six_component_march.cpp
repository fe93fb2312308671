// The default integrator on six components, with the number types of a single point in march.cpp.
#include "plasticity/reference/six_component_block.hpp"

#if BACKSTRESS_LANES < 8

#include "material/stored_state.hpp"
#include "plasticity/choose_integrator.hpp"
#include "plasticity/johnson_cook_step.hpp"
#include "plasticity/kernels/march.hpp"
#include "runtime/denormals.hpp"

namespace backstress {
namespace {

using Pack = Group<double>::Pack;

// After this many substeps the caller gets a chance to report progress or to stop.
constexpr std::int64_t patience = 4000;

struct Point {
  explicit Point(const SixComponentBlock& block) : constants(&block.model) {
    frame.stiffness = read_vector<6>(block.stiffness);
    for (int j = 0; j < 6; ++j) frame.axes[j] = read_vector<5>(block.axes[j]);
    state.plastic_strain = read_vector<6>(block.plastic_strain);
    state.p = block.last_p;
    state.f_np = block.last_f_np;
    state.polarization = read_vector<21>(block.polarization);
    state.moment = read_vector<21>(block.moment);
    for (int i = 0; i < constants.pack_count; ++i) state.packs[i] = {};
    for (int i = 0; i < block.model->backstress_count; ++i) {
      state.set_backstress(i, 0, read_vector<6>(block.backstresses[i]));
    }
  }

  void save(SixComponentBlock& block) const {
    write_vector(state.plastic_strain, block.plastic_strain);
    block.last_p = state.p;
    block.last_f_np = state.f_np;
    write_vector(state.polarization, block.polarization);
    write_vector(state.moment, block.moment);
    for (int i = 0; i < block.model->backstress_count; ++i) {
      write_vector(state.backstress(i, 0), block.backstresses[i]);
    }
  }

  Constants<double, Pack> constants;
  Frame<double, 6> frame;
  State<double, 6, Pack> state;
};

template <class Stepper>
int march(SixComponentBlock& block, Point& point, int step) {
  Stepper integrator(point.constants, point.frame, block.tolerance);
  Vector<double, 6> from = read_vector<6>(block.last_trial);
  for (; step < block.end && integrator.attempts() < patience; ++step) {
    if constexpr (is_rate_dependent<Stepper>) {
      const double duration = block.is_timed ? block.time[step + 1] - block.time[step] : HUGE_VAL;
      integrator.step.law = block.model->johnson_cook;
      integrator.step.conditions = {duration, block.temperature[step], block.temperature[step + 1]};
    }
    const Vector<double, 6> to = read_vector<6>(block.path[step]);
    if (integrator.advance(point.state, from, to, true)) block.end = step;
    from = to;
    write_vector(point.state.plastic_strain, block.path[step]);
    block.p[step] = point.state.p;
    block.f_np[step] = point.state.f_np;
  }
  write_vector(from, block.last_trial);
  block.substeps += integrator.attempts();
  return step;
}

}  // namespace

template <Isa isa>
int march_six_components(SixComponentBlock& block, int begin) {
  [[maybe_unused]] const FlushDenormals flush;
  Point point(block);
  const auto run = [&](auto stepper) {
    const int reached = march<typename decltype(stepper)::Type>(block, point, begin);
    point.save(block);
    return reached;
  };
  if constexpr (isa == Isa::portable) {
    if (block.has_conditions) return with_rate_dependent_integrator<int, 6>(point.constants, run);
  }
  return with_integrator<int, 6, !is_fallback_isa>(point.constants, run);
}

template int march_six_components<compiled_isa>(SixComponentBlock&, int);

}  // namespace backstress

#endif
