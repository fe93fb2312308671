"""Cycle counting."""

from ._cycles import Cycles
from ._matrix import Bins, CycleMatrix, cycle_matrix
from ._rainflow import check_flag, racetrack, rainflow

__all__ = ["Bins", "CycleMatrix", "Cycles", "check_flag", "cycle_matrix", "racetrack", "rainflow"]
