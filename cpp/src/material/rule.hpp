// What a kinematic rule says of itself. Each header of rules/ defines one type with these members:
//   info                  its name, its number in PROPS, its integrator and its own constants
//   curvature(term)       how quickly dβ/dp stops being linear in β, per unit of stress
//   barely_relaxes(term)  whether a mean stress, and so an error in it, lasts for many cycles
//   Equation<Real, D>     dβ/dp of one backstress in D dimensions
//
// An equation is evaluated at one backstress β and flow direction n, and gives `slope`, which is
// g = dβ/dp. For an implicit step β = base + a·g, `linearize(a)` then prepares three linear maps:
//   relaxed(y)         (I − a·∂g/∂β)⁻¹·y
//   slope_change(dn)   ∂g/∂n·dn
//   add_to(matrix)     adds ∂β/∂n = a·(I − a·∂g/∂β)⁻¹·∂g/∂n to Newton's matrix, of type `Matrix`
// `is_linear` says that g = modulus·n − recall·β, which the integrator has a quicker way for.
// An equation whose slope jumps sets `is_projection`. In place of `linearize`, its
// `projected(base, a, n)` solves the step and prepares the same maps.
#pragma once

#include <limits>
#include <type_traits>

#include "material/model.hpp"
#include "math/linear.hpp"
#include "runtime/type_list.hpp"

namespace backstress {

// How a rule is integrated. plasticity/choose_integrator.hpp has an integrator for each.
enum class Scheme {
  implicit,          // the rule has an `Equation` whose slope is continuous
  piecewise_linear,  // Masing's rule, which has a substep of its own
  nested_surfaces,   // the surfaces move by contact, so the rule has no `Equation`
};

// A constant that each backstress has beyond its modulus, recall and saturation.
struct OwnConstant {
  const char* name = nullptr;
  double least = 0.0;
  double most = std::numeric_limits<double>::infinity();
};

struct RuleInfo {
  const char* name;
  int code;  // stored in users' PROPS, so it never changes
  Scheme scheme;
  OwnConstant constants[max_own_constants] = {};  // in the order of Backstress::own
};

template <class Equation, class = void>
inline constexpr bool is_projection = false;
template <class Equation>
inline constexpr bool is_projection<Equation, std::enable_if_t<Equation::is_projection>> = true;

inline namespace BACKSTRESS_ISA {

// What a rule has unless it says otherwise.
struct RuleDefaults {
  static double curvature(const Backstress& /*term*/) { return 0.0; }
  static bool barely_relaxes(const Backstress& /*term*/) { return false; }
  // If so, `with_cheapest_case` picks a simpler equation where the constants allow one.
  static constexpr bool has_cheaper_cases = false;
};

// Keeps |β|² away from zero, as a fraction of the saturation squared.
inline constexpr double nearly_zero = 1e-40;

// One of a rule's own constants, which may serve as an exponent.
template <class Real>
struct Parameter {
  Value<Real> value;
  int whole;  // the value if it is the same small integer in every lane, or else -1

  // x^value, from x², which must be positive. Whole exponents are far cheaper.
  [[nodiscard]] BACKSTRESS_INLINE Real of_root(const Real& x_squared) const {
    if (whole < 0) return exp(min(max(0.5 * value * log(x_squared), -200.0), 200.0));
    Real result = (whole & 1) != 0 ? sqrt(x_squared) : Real(1.0);
    Real factor = x_squared;
    for (int rest = whole >> 1; rest != 0; rest >>= 1) {
      if ((rest & 1) != 0) result *= factor;
      factor *= factor;
    }
    return result;
  }
};

// A `Backstress` in the equations' number type.
template <class Real>
struct BackstressConstants {
  Value<Real> modulus;
  Value<Real> recall;
  Value<Real> saturation;
  Value<Real> inverse_saturation_squared;
  Value<Real> curvature_squared;
  Parameter<Real> own[max_own_constants];
};

}  // namespace BACKSTRESS_ISA
}  // namespace backstress
