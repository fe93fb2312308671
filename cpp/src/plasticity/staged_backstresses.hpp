// The backstresses on their way through a substep, for any rule that has an `Equation`.
//
// Each stage solves βᵢ = baseᵢ + a·gᵢ(βᵢ, n), where a is the stage's Δp times the factor on the
// rates. Newton's method eliminates the βᵢ one by one, so `Substep` sees only their sum.
#pragma once

#include "material/state.hpp"
#include "plasticity/tableau.hpp"

namespace backstress {
inline namespace BACKSTRESS_ISA {

// The centre of the yield surface, and its slope against a.
template <class Real, int D>
struct Centre {
  Vector<Real, D> value;
  Vector<Real, D> slope;
};

// One iteration of Newton's method.
template <class Real, int D>
struct StageCorrection {
  Real a;  // a and n before it
  Vector<Real, D> normal;
  Real more_a;
  Vector<Real, D> turn;
  Mask<Real> open;  // the lanes that take it
};

// How far a correction moves the backstresses, and how far that bends their equations.
template <class Real>
struct Movement {
  Value<Real> size_squared;
  Value<Real> bend_squared;
};

template <class Rule, class Real, int D>
class StagedBackstresses {
  using Vec = Vector<Real, D>;

 public:
  using Pack = typename Rule::Number;
  using Packed = Vector<Pack, D>;
  using Matrix = typename Rule::Matrix;

  explicit StagedBackstresses(const Constants<Real, Pack>& constants) : c(constants) {}

  // Takes the slopes at the start of a substep.
  BACKSTRESS_INLINE Centre<Real, D> start(const Packed* backstresses, const Vec& normal) {
    const Packed n = normal.template as<Pack>();
    Packed sum = Packed::zero();
    Packed slopes = Packed::zero();
    for (int i = 0; i < c.pack_count; ++i) {
      terms[i].rule.evaluate(c.packs[i], backstresses[i], n);
      sum += backstresses[i];
      slopes += terms[i].rule.slope;
    }
    return {sum.template summed_to<Real>(), slopes.template summed_to<Real>()};
  }

  // Sets the stage's bases and guesses. `first_a` is the first stage's a.
  template <int Stage>
  BACKSTRESS_INLINE void begin(const Packed* backstresses, const Pack& first_a,
                               const Vec& /*start_normal*/) {
    for (int i = 0; i < c.pack_count; ++i) {
      terms[i].backstress.template begin<Stage>(backstresses[i], terms[i].rule.slope, first_a);
    }
  }

  // The centre that solves the linearized equations at this a and n. Adds ∂centre/∂n to `matrix`.
  BACKSTRESS_INLINE Centre<Real, D> linearize(const Pack& a, const Vec& normal, Matrix& matrix) {
    const Packed n = normal.template as<Pack>();
    // Two loops, since the processor overlaps the roots and divisions of short ones better.
    for (int i = 0; i < c.pack_count; ++i) {
      terms[i].rule.evaluate(c.packs[i], terms[i].backstress.value, n);
      terms[i].rule.linearize(c.packs[i], a);
    }
    Packed sum = Packed::zero();
    Packed slopes = Packed::zero();
    for (int i = 0; i < c.pack_count; ++i) {
      auto& [backstress, rule, residual] = terms[i];
      residual = backstress.base - backstress.value + a * rule.slope;
      sum += backstress.value + rule.relaxed(residual);
      slopes += rule.relaxed(rule.slope);
      if constexpr (D > 1) rule.add_to(matrix, c.packs[i], a);
    }
    return {sum.template summed_to<Real>(), slopes.template summed_to<Real>()};
  }

  BACKSTRESS_INLINE Movement<Real> correct(const StageCorrection<Real, D>& step) {
    const Pack more_a = step.more_a;
    const Packed scaled_turn = (step.a * step.turn).template as<Pack>();
    Value<Pack> sizes = 0.0;
    Value<Pack> bends = 0.0;
    for (int i = 0; i < c.pack_count; ++i) {
      auto& [backstress, rule, residual] = terms[i];
      Packed cause = residual + more_a * rule.slope;
      if constexpr (D > 1) cause += rule.slope_change(c.packs[i], scaled_turn);
      const Packed change = rule.relaxed(cause);
      backstress.value = select(step.open, backstress.value + change, backstress.value);
      const Value<Pack> size = norm_squared(values_of(change));
      sizes += size;
      bends += c.packs[i].curvature_squared * size;
    }
    return {total<Value<Real>>(sizes), total<Value<Real>>(bends)};
  }

  // The scheme's own estimate can vanish by chance, so a bound of fourth order for each
  // backstress's bend stands in.
  [[nodiscard]] BACKSTRESS_INLINE Value<Real> error_squared() const {
    Value<Pack> sum = 0.0;
    for (int i = 0; i < c.pack_count; ++i) {
      const Staged<Packed>& backstress = terms[i].backstress;
      sum += norm_squared(values_of(backstress.error()));
      sum +=
          square(0.1 * norm_squared(values_of(backstress.bend()))) * c.packs[i].curvature_squared;
    }
    return total<Value<Real>>(sum);
  }

  // Pack i at the end of the substep.
  [[nodiscard]] BACKSTRESS_INLINE const Packed& end(int i) const {
    return terms[i].backstress.value;
  }

 private:
  struct Term {
    Staged<Packed> backstress;
    Rule rule;
    Packed residual;
  };

  const Constants<Real, Pack>& c;
  Term terms[max_packs<Real, Pack>];
};

}  // namespace BACKSTRESS_ISA
}  // namespace backstress
