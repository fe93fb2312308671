"""Pictures for the command line. Not part of the public interface.

Importing this package does not import Matplotlib; drawing does.
"""

from backstress.plot._canvas import check_plot_path
from backstress.plot._fit import plot_fit
from backstress.plot._life import plot_life
from backstress.plot._life_scale import EXCLUDED, NO_RESULT, ColourScale
from backstress.plot._lives import plot_lives
from backstress.plot._part import plot_part, triangles_of, view_of
from backstress.plot._path import plot_paths
from backstress.plot._ratcheting import plot_ratcheting
from backstress.plot._response import plot_response
from backstress.plot._sn_curve import plot_sn_curve

__all__ = [
    "EXCLUDED",
    "NO_RESULT",
    "ColourScale",
    "check_plot_path",
    "plot_fit",
    "plot_life",
    "plot_lives",
    "plot_part",
    "plot_paths",
    "plot_ratcheting",
    "plot_response",
    "plot_sn_curve",
    "triangles_of",
    "view_of",
]
