"""What a ratcheting run returns."""

from functools import cached_property

import numpy as np

from .._arrays import Floats
from .._components import COMPONENTS
from .._errors import InputError
from ..plasticity import State
from ._cycles import Nodes
from ._steps import Counts

_MOST_REPORTED = 10**8


class RatchetingCurve:
    """The mean and the amplitude of each component, cycle by cycle.

    ``curve["gamma_xy"]`` is (max + min)/2 over the samples of each reported cycle.

    Attributes:
        state: The end of the last cycle. It resumes ``ratchet`` or ``simulate``.
        integrated_cycles: How many cycles were computed rather than jumped over.
    """

    _band_factor: float | None = None  # for a curve that 0.1.0 pickled

    def __init__(
        self, nodes: Nodes, at: Counts | None, state: State, band_factor: float | None = None
    ) -> None:
        self._band_factor = band_factor
        self._nodes = nodes if at is None else nodes.around(at)
        self._at = at
        self.state = state
        self.integrated_cycles = nodes.integrated

    @cached_property
    def cycle(self) -> Counts:
        """The reported cycles: 1, 2, and so on through all load steps, or those of ``at``."""
        if self._at is not None:
            return self._at
        if self._total > _MOST_REPORTED:
            raise InputError(
                f"{self._total:,} cycles are too many to list. Choose some with ratchet(at=...)."
            )
        return np.arange(1, self._total + 1, dtype=np.int64)

    @cached_property
    def strain(self) -> Floats:
        """The axial ratcheting strain, ``curve["eps_xx"]``, as a fraction."""
        return self["eps_xx"]

    @property
    def band(self) -> tuple[Floats, Floats] | None:
        """The 90 % interval of the strain that a test would show.

        It is None unless the material has a [ratcheting] table and the load is an axial stress.
        """
        if self._band_factor is None:
            return None
        least, most = np.sort([self.strain / self._band_factor, self.strain * self._band_factor], 0)
        return least, most

    @cached_property
    def stress(self) -> Floats:
        """The axial mean stress, ``curve["sig_xx"]``, which relaxes under strain control."""
        return self["sig_xx"]

    def __getitem__(self, component: str) -> Floats:
        means: Floats = self._nodes.mean(_checked(component), self.cycle)[0]
        return means

    def amplitude(self, component: str) -> Floats:
        """(max - min)/2 of a component in each reported cycle."""
        amplitudes: Floats = self._nodes.amplitude(_checked(component), self.cycle)[0]
        return amplitudes

    def __repr__(self) -> str:
        last = self._nodes.mean("eps_xx", self._nodes.cycle[-1:])[0, 0]
        return f"<RatchetingCurve: {self._total:,} cycles, to a strain of {last:.6g}>"

    @property
    def _total(self) -> int:
        return int(self._nodes.cycle[-1])


RatchetingCurve.__module__ = "backstress"


def _checked(component: str) -> str:
    if component not in COMPONENTS:
        raise KeyError(f"{component!r} is none of the components: {', '.join(COMPONENTS)}.")
    return component
