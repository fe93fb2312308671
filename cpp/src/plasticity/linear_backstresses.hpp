// The backstresses on their way through a substep, where their recall is linear.
//
// The iterations are those of staged_backstresses.hpp, so a result does not depend on which of the
// two has run. Here the terms in n are gathered, which leaves far less to do for each backstress.
#pragma once

#include "plasticity/staged_backstresses.hpp"

namespace backstress {
inline namespace BACKSTRESS_ISA {

// Its members are described in staged_backstresses.hpp.
template <class Rule, class Real, int D>
class LinearBackstresses {
  using Vec = Vector<Real, D>;

 public:
  using Pack = typename Rule::Number;
  using Packed = Vector<Pack, D>;
  using Matrix = DiagonalMatrix<Pack, D>;

  explicit LinearBackstresses(const Constants<Real, Pack>& constants) : c(constants) {}

  BACKSTRESS_INLINE Centre<Real, D> start(const Packed* backstresses, const Vec& normal) {
    Packed sum = Packed::zero();
    Packed recalled = Packed::zero();
    Value<Pack> moduli = 0.0;
    for (int i = 0; i < c.pack_count; ++i) {
      sum += backstresses[i];
      recalled += c.packs[i].recall * backstresses[i];
      moduli += c.packs[i].modulus;
    }
    return {sum.template summed_to<Real>(),
            total<Value<Real>>(moduli) * normal - recalled.template summed_to<Real>()};
  }

  template <int Stage>
  BACKSTRESS_INLINE void begin(const Packed* backstresses, const Pack& first_a,
                               const Vec& start_normal) {
    const Packed n = start_normal.template as<Pack>();
    for (int i = 0; i < c.pack_count; ++i) {
      Rule rule;  // only stage 2 reads its slope
      rule.evaluate(c.packs[i], backstresses[i], n);
      terms[i].backstress.template begin<Stage>(backstresses[i], rule.slope, first_a);
    }
  }

  BACKSTRESS_INLINE Centre<Real, D> linearize(const Pack& a, const Vec& normal, Matrix& matrix) {
    // The quotients of dual numbers take so long that they overlap better in a loop of their own.
    constexpr bool divides_first = !std::is_same_v<Pack, Value<Pack>>;
    for (int i = 0; divides_first && i < c.pack_count; ++i) damp(i, a);
    Packed damped = Packed::zero();
    Packed recalled = Packed::zero();
    Pack moduli = 0.0;
    for (int i = 0; i < c.pack_count; ++i) {
      if constexpr (!divides_first) damp(i, a);
      const auto& [backstress, damping] = terms[i];
      damped += damping * backstress.base;
      recalled += (c.packs[i].recall * damping) * backstress.value;
      moduli += c.packs[i].modulus * damping;
    }
    matrix.identity = a * moduli;
    return {damped.template summed_to<Real>() + total<Real>(matrix.identity) * normal,
            total<Real>(moduli) * normal - recalled.template summed_to<Real>()};
  }

  BACKSTRESS_INLINE Movement<Real> correct(const StageCorrection<Real, D>& step) {
    const Pack more_a = step.more_a;
    // a·n, to first order in the correction
    const Packed flow =
        ((step.a + step.more_a) * step.normal + step.a * step.turn).template as<Pack>();
    Value<Pack> sizes = 0.0;
    for (int i = 0; i < c.pack_count; ++i) {
      auto& [backstress, damping] = terms[i];
      const Packed next = damping * (backstress.base + c.packs[i].modulus * flow -
                                     (c.packs[i].recall * more_a) * backstress.value);
      sizes += norm_squared(values_of(next - backstress.value));
      backstress.value = select(step.open, next, backstress.value);
    }
    return {total<Value<Real>>(sizes), 0.0};
  }

  [[nodiscard]] BACKSTRESS_INLINE Value<Real> error_squared() const {
    Value<Pack> sum = 0.0;
    for (int i = 0; i < c.pack_count; ++i) {
      sum += norm_squared(values_of(terms[i].backstress.error()));
    }
    return total<Value<Real>>(sum);
  }

  [[nodiscard]] BACKSTRESS_INLINE const Packed& end(int i) const {
    return terms[i].backstress.value;
  }

 private:
  BACKSTRESS_INLINE void damp(int i, const Pack& a) {
    terms[i].damping = 1.0 / (1.0 + a * c.packs[i].recall);
  }

  struct Term {
    Staged<Packed> backstress;
    Pack damping;
  };

  const Constants<Real, Pack>& c;
  Term terms[max_packs<Real, Pack>];
};

}  // namespace BACKSTRESS_ISA
}  // namespace backstress
