"""Reading and writing finite-element results."""

from backstress.io.fe._cell_types import dimension
from backstress.io.fe._companions import noted_companions
from backstress.io.fe._mesh import Cells, Mesh
from backstress.io.fe._numbering import Integers
from backstress.io.fe._placing import Placed
from backstress.io.fe._reader import PartReader, Results
from backstress.io.fe._results import Face, NoStressError, Step, Values, natural_order
from backstress.io.fe._sites import Groups, Sites, greatest_of_each, joined_sites
from backstress.io.fe._tensors import in_our_order, order_of, parse_order
from backstress.io.fe._vtu import write_vtu

__all__ = [
    "Cells",
    "Face",
    "Groups",
    "Integers",
    "Mesh",
    "NoStressError",
    "PartReader",
    "Placed",
    "Results",
    "Sites",
    "Step",
    "Values",
    "dimension",
    "greatest_of_each",
    "in_our_order",
    "joined_sites",
    "natural_order",
    "noted_companions",
    "order_of",
    "parse_order",
    "write_vtu",
]
