"""A mean stress that matters, under a model that ignores it."""

from ..._arrays import Floats
from ._doubts import Doubt
from ._stress_life import STRESS_LIFE

# Of the amplitude. By SWT, such a mean halves a long life.
_MEAN_THAT_MATTERS = 0.125


def ignored_mean(mean_ratio: Floats, subject: str, remedy: str) -> Doubt:
    """``mean_ratio`` is the mean stress that ``subject`` ignores, over the amplitude."""
    where = abs(mean_ratio) > _MEAN_THAT_MATTERS
    tension = mean_ratio[where].max(initial=0) > 0
    kind, result = ("tensile", "unsafe") if tension else ("compressive", "too cautious")
    return Doubt(
        where,
        f"{subject} ignores mean stress, but the load has a {kind} mean that matters, so the "
        f"result is {result}. {remedy}",
    )


def ignored_by_model(mean_ratio: Floats, model: str) -> Doubt:
    remedy = 'Use "best-estimate" or "swt".'
    if model == STRESS_LIFE:
        remedy = "Name a rule as stress_life.mean_stress."
    return ignored_mean(mean_ratio, f'The model "{model}", with these constants,', remedy)
