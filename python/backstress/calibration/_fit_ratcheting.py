"""Fits the Ahmadzadeh-Varvani rule, and its dependence on the stress, to ratcheting curves."""

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import _core
from .._arrays import Floats, as_floats
from .._core.cycles import linear_bar
from .._errors import BackstressWarning, InputError, MaterialError
from ..material import Material, Ratcheting
from ..plasticity import MAX_STRAIN, core_model, set_backstresses
from ..ratcheting import (
    MOST_CYCLES,
    Counts,
    Step,
    checked_cycles,
    checked_steps,
    run_steps,
    scaled_lag,
)

# The unknowns are the logarithms of five factors, on the lag rate, the odds of the lag weight, the
# yield radius, the initial modulus and the saturation, and then the four exponents.
_FACTORS = 5
_LAG_FACTORS = 2
# A few curves cannot fix nine unknowns, so each is held to its start as by a spring. These are the
# relative errors of a curve that weigh as much as a unit step of each.
_FACTOR_SPRINGS = (0.002, 0.002, 0.15, 0.05, 0.05)
_EXPONENT_SPRINGS = np.array([0.1, 0.02, 0.1, 0.02])
_UNINFORMED_SHARE = 0.1  # of those springs, when the material brings no exponents
_NUDGE = 1e-4
_FAILED = 1000.0
_MOST_IN_CLOSED_FORM = 50_000  # cycles; beyond them, jumping is quicker
_KEYS = ("mean", "amplitude", "cycle", "strain")


@dataclass(frozen=True)
class _Record:
    step: Step
    stress: tuple[float, float]  # the size of the mean, and the amplitude
    cycle: Counts
    strain: Floats


def fit_ratcheting(
    material: Material, records: Iterable[Mapping[str, Any]], *, lag_only: bool = False
) -> Material:
    """Return the material fitted to uniaxial ratcheting curves, with a new [ratcheting] table.

    The fit starts from ``material``, which needs the rule "ahmadzadeh-varvani". Any exponents that
    it has change only as far as the curves demand.

    Args:
        records: Each is ``{"mean": 50, "amplitude": 300, "cycle": [...], "strain": [...]}``.
        lag_only: Keep the yield radius, rates and saturations, and so the shape of the loops.
    """
    from scipy.optimize import least_squares

    _check_rule(material)
    problem = _Problem(material, _checked_records(records), lag_only=lag_only)
    start = problem.start[problem.free]
    result = least_squares(problem.residuals, start, problem.jacobian, ftol=1e-3, max_nfev=80)
    if abs(result.fun).max() >= _FAILED:
        raise InputError(
            "The material cannot carry the stress of every record. Check the units, or start from "
            "a larger saturation or lag_weight."
        )
    if not result.success:
        message = "The fit has not converged. Fit its result again, or start from other constants."
        warnings.warn(message, BackstressWarning, stacklevel=2)
    return problem.fitted(result.x)


class _Problem:
    def __init__(self, material: Material, records: list[_Record], *, lag_only: bool) -> None:
        self.records = records
        self.stresses = np.array([record.stress for record in records])
        self.reference = np.exp(np.log(self.stresses).mean(axis=0))
        self.varied = _LAG_FACTORS if lag_only else _FACTORS
        self.free = np.r_[: self.varied, _FACTORS : _FACTORS + 4]
        self.start = np.zeros(_FACTORS + 4)
        self.springs = np.r_[_FACTOR_SPRINGS, _EXPONENT_SPRINGS]
        if table := material.ratcheting:
            self.start[_FACTORS:] = [*table.lag_rate_exponents, *table.lag_weight_exponents]
            lag = scaled_lag(material.backstresses, *table._factors(*self.reference))
            material = material.replace(kinematic=lag)
        else:
            self.springs[_FACTORS:] *= _UNINFORMED_SHARE
        self.material = material
        self.is_linear = material.isotropic is None and material.nonproportional is None
        self._jacobian = np.empty(0)

    def residuals(self, values: Floats) -> Floats:
        """It finds the Jacobian too, from nudged copies of each record's material."""
        unknowns = self._unknowns(values)
        nudges = _NUDGE * np.eye(self.varied + 1, _FACTORS, -1)
        misfits, slopes = [], []
        for record in self.records:
            # The logarithms of this record's factors are linear in the unknowns.
            design = np.eye(_FACTORS, len(unknowns))
            design[:_LAG_FACTORS, _FACTORS:] = np.kron(
                np.eye(_LAG_FACTORS), np.log(record.stress / self.reference)
            )
            misfit, *nudged = self._misfits(record, design @ unknowns + nudges)
            misfits.append(misfit)
            slopes.append((np.array(nudged) - misfit).T / _NUDGE @ design[: self.varied])
        self._jacobian = np.vstack([*slopes, np.diag(self.springs)])[:, self.free]
        return np.concatenate([*misfits, self.springs * (unknowns - self.start)])

    def jacobian(self, _: Floats) -> Floats:
        """SciPy asks for it only where it has just asked for the residuals."""
        return self._jacobian

    def fitted(self, values: Floats) -> Material:
        unknowns = self._unknowns(values)
        mean_range, amplitude_range = np.sort(self.stresses, axis=0)[[0, -1]].T.tolist()
        rate_exponents, weight_exponents = unknowns[_FACTORS:].reshape(2, 2).tolist()
        table = Ratcheting(
            reference_mean=self.reference[0],
            reference_amplitude=self.reference[1],
            mean_range=mean_range,
            amplitude_range=amplitude_range,
            lag_rate_exponents=rate_exponents,
            lag_weight_exponents=weight_exponents,
        )
        return self.material.replace(
            kinematic=self._constants(unknowns[:_FACTORS]), ratcheting=table
        )

    def _unknowns(self, values: Floats) -> Floats:
        unknowns = self.start.copy()
        unknowns[self.free] = values
        return unknowns

    def _constants(self, logarithms: Floats) -> dict[str, Any]:
        lag_rate, odds, radius, modulus, size = np.exp(logarithms.clip(-15, 15)).tolist()
        terms = self.material.backstresses
        return {
            "yield_radius": self._below_amplitudes(radius * terms.yield_radius),
            "rate": tuple(modulus / size * rate for rate in terms.rate),
            "saturation": tuple(size * saturation for saturation in terms.saturation),
            **scaled_lag(terms, lag_rate, odds),
        }

    def _below_amplitudes(self, radius: float) -> float:
        """A record that stayed elastic would not ratchet, and nothing would draw the fit back."""
        if self.varied == _LAG_FACTORS:
            return radius
        return float(radius / (1 + (radius / self.stresses[:, 1].min()) ** 20) ** (1 / 20))

    def _misfits(self, record: _Record, trials: Floats) -> Floats:
        """(trials, cycles), each row with the length of its relative RMS error."""
        constants = [self._constants(trial) for trial in trials]
        if self.is_linear and record.step.cycles <= _MOST_IN_CLOSED_FORM:
            strains = np.array([self._closed_form(record, each) for each in constants])
        else:
            strains = self._integrated(record, constants)
        scale = abs(record.strain).max() * np.sqrt(len(record.cycle))
        misfits: Floats = (strains - record.strain) / scale
        return misfits if (abs(misfits) < _FAILED).all() else np.full_like(misfits, _FAILED)

    def _closed_form(self, record: _Record, constants: dict[str, Any]) -> Floats:
        # Building and checking a Material would take longer than its curve.
        model = _core.Model()
        model.young, model.yield_radius = self.material.elastic.E, constants["yield_radius"]
        set_backstresses(model, self.material.backstresses._with(**constants))
        peak, valley = record.step.load.components["sig_xx"][0]
        return linear_bar(model, peak, valley, record.step.cycles)[record.cycle - 1]

    def _integrated(self, record: _Record, constants: list[dict[str, Any]]) -> Floats:
        try:
            models = [core_model(self.material.replace(kinematic=each)) for each in constants]
        except MaterialError:
            return np.full((len(constants), len(record.cycle)), np.nan)
        return run_steps([models], [record.step], at=record.cycle).mean("eps_xx", record.cycle)


def _check_rule(material: Material) -> None:
    core_model(material)
    terms = material.backstresses
    if (
        not terms.lag_rate
        or min(terms.lag_rate) == 0
        or not all(0 < w < 1 for w in terms.lag_weight)
    ):
        raise MaterialError(
            f'{material.name} must have the rule "ahmadzadeh-varvani" to start from, with a '
            "positive lag_rate and a lag_weight between 0 and 1, such as 10 and 0.98."
        )


def _checked_records(records: Iterable[Mapping[str, Any]]) -> list[_Record]:
    checked = []
    for index, record in enumerate([records] if isinstance(records, Mapping) else records):
        try:
            checked.append(_checked_record(record))
        except InputError as error:
            reason = str(error).removeprefix("load step 1: ")
            raise InputError(f"record {index + 1}: {reason}") from None
    if not checked:
        raise InputError("No record is given.")
    return checked


def _checked_record(record: Mapping[str, Any]) -> _Record:
    if not isinstance(record, Mapping) or set(record) != set(_KEYS):
        raise InputError(f"It must be a dict with the keys {', '.join(_KEYS)}.")
    cycle, strain = as_floats(record["cycle"], "cycle"), as_floats(record["strain"], "strain")
    if cycle.ndim != 1 or cycle.shape != strain.shape:
        raise InputError("cycle and strain must be lists of one length.")
    # A table often starts with the unloaded state.
    cycles, strain = checked_cycles(cycle[cycle != 0], MOST_CYCLES, "cycle"), strain[cycle != 0]
    if not 0 < abs(strain).max() <= 2 * MAX_STRAIN:
        raise InputError(
            f"The largest strain is {abs(strain).max():g}. Give finite fractions, not percent."
        )
    (step,) = checked_steps([(record["mean"], record["amplitude"], int(cycles.max()))])
    stress = step.mean_and_amplitude()
    if min(stress) == 0:
        raise InputError("It has no mean stress or no amplitude, so no rule can ratchet under it.")
    return _Record(step, stress, cycles, strain)
