#include "maps/node_result.hpp"

#include <algorithm>
#include <cmath>

#include "material/stored_state.hpp"

namespace backstress {

NodeResult result_of(const CountedPass& counted) {
  NodeResult result;
  result.fault = counted.life.fault;
  result.step = counted.life.step;
  if (result.fault != Fault::none) return result;
  if (!std::isfinite(counted.critical.damage)) result.fault = Fault::not_finite;
  result.damage = counted.life.damage;
  std::copy_n(counted.critical.plane.normal.data(), 3, result.normal);
  result.peak_plastic_strain = counted.life.peak_plastic_strain;
  const Findings& findings = counted.critical.findings;
  result.peak_stress = std::max(counted.life.peak_stress, findings.peak_stress);
  result.ignored_mean = findings.ignored_mean;
  result.clamped_share = findings.clamped_share;
  result.load_exponent = findings.load_exponent;
  result.hidden_range = findings.hidden_range;
  result.ratchet_strain = counted.life.ratchet_strain;
  result.is_unsettled = counted.life.is_unsettled;
  if (counted.state == nullptr) return result;
  result.f_np = (*counted.state)[stored::f_np];
  std::copy_n(&(*counted.state)[stored::moment], std::size(result.moment), result.moment);
  return result;
}

}  // namespace backstress
