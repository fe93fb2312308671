"""What an S-N curve assumes: elastic stresses, and a counted signal that shows the whole load."""

from collections.abc import Iterator, Mapping

import numpy as np
from numpy.typing import NDArray

from ..._arrays import Floats
from ..._space import as_matrix
from ...material import Material
from ._doubts import Doubt
from ._static import Strength, static_strength

STRESS_LIFE = "stress-life"
# The key of [fatigue] that holds the mean stress at which a rule leaves no fatigue strength.
STRENGTH_OF_RULE = {
    "goodman": "ultimate_strength",
    "gerber": "ultimate_strength",
    "morrow": "sigma_f",
}

_PROOF_STRAIN = 0.002
# No S-N curve is meant for shorter lives.
_FEWEST_CYCLES = 1e3
# With a slope of 5, a range that is this much larger does three times the damage.
_HIDDEN_THAT_MATTERS = 1.25
# In a part, a node matters if it could have this share of the worst node's damage.
_SHARE_OF_WORST = 0.5


def stress_life_doubts(
    material: Material,
    found: NDArray[np.void] | Mapping[str, Floats],
    broken: NDArray[np.bool_],
    *,
    crushed: NDArray[np.bool_] | bool = False,
    of_part: bool = False,
) -> Iterator[Doubt]:
    """``found`` has each point's damage, peak_stress and hidden_range; ``broken`` are left out.

    ``crushed`` is from `is_crushed`, under Gerber's rule.
    """
    damage, peak, hidden = (
        np.where(broken, 0.0, found[name]) for name in ("damage", "peak_stress", "hidden_range")
    )
    yield _beyond_elastic(material, peak)
    yield _hidden(material, damage, peak, hidden, of_part=of_part)
    assert material.stress_life is not None
    if key := STRENGTH_OF_RULE.get(material.stress_life.mean_stress):
        is_past = (peak >= getattr(material.fatigue, key)) | (crushed & ~broken)
        yield _past_mean_limit(material, is_past)


def _past_mean_limit(material: Material, where: NDArray[np.bool_]) -> Doubt:
    assert material.stress_life is not None
    rule = material.stress_life.mean_stress
    return Doubt(
        where,
        f'The stress reaches the size of {STRENGTH_OF_RULE[rule]}, where the rule "{rule}" leaves '
        "no fatigue strength. A cycle with such a mean gets next to no life. Choose another rule.",
    )


def is_crushed(material: Material, stress: Floats) -> NDArray[np.bool_]:
    """Where a pressure takes a normal stress past minus the strength, which von Mises hides.

    ``stress`` is (points, steps, 6).
    """
    ultimate = static_strength(material).value
    pressed = stress[..., :3].sum(axis=-1) <= -ultimate
    pressed[pressed] = np.linalg.eigvalsh(as_matrix(stress[pressed]))[:, 0] <= -ultimate
    return np.asarray(pressed.any(axis=1))


def elastic_limit(material: Material) -> Strength:
    """The stress up to which an S-N curve is trusted."""
    assert material.stress_life is not None
    table = material.stress_life
    if material.fatigue and material.fatigue.yield_strength:
        return Strength(material.fatigue.yield_strength, "the yield strength")
    if material.cyclic_curve or material.kinematic:
        proof = material.backstresses._rough_stress(_PROOF_STRAIN)
        return Strength(proof, "the cyclic proof stress")
    limit = table.knee_amplitude * (table.knee_cycles / _FEWEST_CYCLES) ** (1 / table.slope)
    return Strength(limit, f"the S-N curve's amplitude at {_FEWEST_CYCLES:,.0f} cycles")


def _beyond_elastic(material: Material, peak: Floats) -> Doubt:
    limit, name = elastic_limit(material)
    return Doubt(
        peak > limit,
        f"The stress reaches {np.nanmax(peak, initial=0):.4g}, above {name}, {limit:.4g}. "
        "Stress-life assumes that nothing yields, so the life is in doubt. Compare with a "
        "strain-life model and a notch rule.",
    )


def _hidden(
    material: Material, damage: Floats, peak: Floats, hidden: Floats, *, of_part: bool
) -> Doubt:
    assert material.stress_life is not None
    table = material.stress_life
    where = hidden > _HIDDEN_THAT_MATTERS
    # Where nothing was counted, only the peak tells whether the hidden range could do damage.
    with np.errstate(over="ignore", invalid="ignore"):
        possible = damage * hidden**table.slope
    least = _SHARE_OF_WORST * np.nanmax(damage, initial=0) if of_part else 0.0
    where &= np.where(damage > 0, possible >= least, peak >= table.knee_amplitude)
    most = hidden[where].max(initial=0)
    amount = f"{most:.3g} times" if most < 100 else "far above"
    return Doubt(
        where,
        f"The von Mises range is {amount} the largest range that was counted, so the life of a "
        'ductile metal may be too long. Under torsion, count by the method "signed-von-mises". If '
        "that hides it too, as with a mean stress or a turning load, use a strain-life model.",
    )
