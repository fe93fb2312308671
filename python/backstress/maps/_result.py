"""The result of a life map."""

import numbers
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._arrays import Floats
from .._errors import InputError, LoadError
from ..fatigue import BEST_ESTIMATE, interval, steepest_exponent
from ..fatigue.assumptions import Cause, Doubt, static_reason
from ..plasticity import Response, State
from ._fields import Fields, Nodes, turned_back
from ._job import Job
from ._verdicts import STATIC_FAULTS, doubts_of

REASONS = {
    _core.Fault.not_finite: "Its stress, strain, normal or pressure is NaN or infinite.",
    _core.Fault.huge_strain: (
        "Its strain would pass 50 %, which is a static failure. It may lie at a point load or a "
        "sharp corner; otherwise give stresses in the unit of E, and strains as fractions."
    ),
    _core.Fault.cannot_follow: (
        "The material softens on its path so that no stable response exists, or the tolerance is "
        "out of reach. Choose another kinematic rule, or loosen tol."
    ),
}


class LifeMap:
    """The result of ``life_map``. Each array has one entry per node."""

    def __init__(self, results: NDArray[np.void], job: Job, fields: Fields) -> None:
        results.flags.writeable = False
        self._nodes = results
        self._job = job
        self._fields = fields

    @property
    def life(self) -> Floats:
        """Repeats of the load until a crack starts; infinite where it does no damage."""
        with np.errstate(divide="ignore"):
            return 1 / self.damage

    @cached_property
    def interval(self) -> tuple[Floats, Floats] | None:
        """The lower and upper ends of the 90 % interval of life, for "best-estimate" only.

        At a screened node, they are a lower bound and infinity.
        """
        if self._job.model != BEST_ESTIMATE:
            return None
        material, screened = self._job.material, self.screened
        exponents = np.where(screened, steepest_exponent(material), self._column("load_exponent"))
        shortest, longest = interval(material, self.life, np.nan_to_num(exponents))
        return shortest, np.where(screened, np.inf, longest)

    @property
    def damage(self) -> Floats:
        """Miner's sum for one pass of the load, averaged over the life."""
        return self._column("damage")

    @property
    def plane(self) -> Floats:
        """The critical plane's unit normal, (nodes, 3); zero where there is no damage."""
        return self._column("plane")

    @property
    def moi(self) -> Floats:
        """The non-proportionality factor of the plastic strain path, by the MOI method."""
        return self._column("moi")

    @property
    def peak_plastic_strain(self) -> Floats:
        """The largest equivalent plastic strain at any sample; zero where a node stays elastic."""
        return self._column("peak_plastic_strain")

    @property
    def screened(self) -> NDArray[np.bool_]:
        """Whether ``screen`` skipped each node, so that its life is only a lower bound."""
        if self._job.screen is None:
            return np.zeros(len(self._nodes), dtype=bool)
        return np.asarray(self._nodes["is_screened"])

    @property
    def failed(self) -> NDArray[np.bool_]:
        """Whether each node broke at once (life 0) or could not be computed (life NaN)."""
        return np.asarray(self._nodes["fault"] != 0)

    @property
    def static_failure(self) -> NDArray[np.bool_]:
        """Whether the load breaks each node at once."""
        return np.isinf(self.damage)

    @property
    def errors(self) -> dict[int, LoadError]:
        """Why each failed node failed, and at which step."""
        return {node: self._error(node) for node in np.flatnonzero(self.failed).tolist()}

    def worst(self, count: int = 10) -> NDArray[np.intp]:
        """Return the nodes of shortest life, the worst first.

        Static failures lead, in order of overload. Nodes that could not be computed are left out.
        """
        if not isinstance(count, numbers.Integral) or count < 0:
            raise InputError(f"count is {count!r}, but must be a whole number, 0 or more.")
        damage = self.damage
        has_overload = "overload" in (self._nodes.dtype.names or ())  # not if pickled by 0.1.0
        overload = self._column("overload") if has_overload else 0.0
        order = np.lexsort((np.where(self.static_failure, -overload, 0.0), -damage))
        return order[~np.isnan(damage[order])][:count]

    def history(self, node: int) -> Response:
        """Recompute one node's stresses and strains over a pass, in the mesh's axes.

        It is the pass whose damage is the average over the life, and ``p`` counts from its start.
        The map's input arrays are read again. A node without a result raises its error.
        """
        local, frames = self._node(node)
        outputs, outcomes = self._job_of(node).histories(local, threads=1)
        return self._response(node, outputs, frames, int(outcomes["dimensions"][0]))

    def __repr__(self) -> str:
        parts = [f"{np.count_nonzero(self.peak_plastic_strain > 0):,} yield"]
        parts += [f"shortest life {self.life[node]:.4g} at node {node}" for node in self.worst(1)]
        if self.screened.any():
            parts.append(f"{np.count_nonzero(self.screened):,} screened")
        if self.failed.any():
            parts.append(f"{np.count_nonzero(self.failed):,} failed")
        return f"<LifeMap of {len(self._nodes):,} nodes: {', '.join(parts)}>"

    def _job_of(self, _node: int, /) -> Job:
        return self._job

    def _node(self, node: int) -> tuple[Nodes, Floats]:
        """As the core takes it, and its frame."""
        count = len(self._nodes)
        if not isinstance(node, numbers.Integral) or not 0 <= node < count:
            raise InputError(f"node is {node!r}, but must be an index from 0 to {count - 1}.")
        if 0 < self._nodes["fault"][node] < STATIC_FAULTS:
            raise self._error(node)
        return self._fields.part(slice(node, node + 1)).in_surface_frames()

    def _response(
        self, node: int, outputs: dict[str, Floats], frames: Floats, dimensions: int
    ) -> Response:
        kept = {name: values[0] for name, values in turned_back(outputs, frames).items()}
        if not self._job_of(node).material._has_elastic:
            kept["strain"][:] = np.nan
        state = State._of(kept.pop("state"))
        origin = {"notch": not self._fields.strain.size, "repeats": self._job.periodic}
        return Response(kept, state, dimensions, {}, origin=origin)

    def _doubts(self) -> list[Doubt]:
        return list(doubts_of(self._nodes, self._job.material, self._job.model))

    def _column(self, name: str) -> Floats:
        return np.asarray(self._nodes[name], dtype=np.float64)

    def _error(self, node: int) -> LoadError:
        result = self._nodes[node]
        if result["fault"] > STATIC_FAULTS:
            why = static_reason(self._job_of(node).material, Cause(result["fault"] - STATIC_FAULTS))
            return LoadError(f"Static failure: {why}.", point=int(node))
        reason = REASONS[_core.Fault(int(result["fault"]))]
        return LoadError(reason, point=int(node), step=int(result["step"]))


LifeMap.__module__ = "backstress"
