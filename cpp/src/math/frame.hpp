// The axes that a point is integrated in.
#pragma once

#include "math/vector.hpp"

namespace backstress {
inline namespace BACKSTRESS_ISA {

template <class Real, int D>
struct Frame {
  // K of s = trial − K·e_pl: 2G along a strain-controlled axis, zero along a stress-controlled one.
  Vector<Value<Real>, D> stiffness;
  // Each axis in the five-dimensional space. Only the `moi` rule asks how they lie.
  Vector<Real, 5> axes[D];

  // The first axes alone.
  template <int To>
  [[nodiscard]] Frame<Real, To> shortened() const {
    Frame<Real, To> frame;
    frame.stiffness = resized<To>(stiffness);
    for (int j = 0; j < To; ++j) frame.axes[j] = axes[j];
    return frame;
  }
};

}  // namespace BACKSTRESS_ISA
}  // namespace backstress
