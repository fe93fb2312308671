"""Life maps from finite-element files: reading a part, mapping it, and saving the map."""

from backstress.parts._boundary import Pressure as Pressure
from backstress.parts._boundary import SurfaceRule as SurfaceRule
from backstress.parts._cases import Case as Case
from backstress.parts._cases import cases_called as cases_called
from backstress.parts._cases import find_case as find_case
from backstress.parts._cases import find_steps as find_steps
from backstress.parts._cases import listed as listed
from backstress.parts._contents import contents_of as contents_of
from backstress.parts._inputs import MapInputs as MapInputs
from backstress.parts._inputs import map_inputs as map_inputs
from backstress.parts._loads import LoadsFile as LoadsFile
from backstress.parts._map import PartMap
from backstress.parts._map import check_map_path as check_map_path
from backstress.parts._map import check_target as check_target
from backstress.parts._map import needs_points as needs_points
from backstress.parts._map import rows_of as rows_of
from backstress.parts._part import Part, read_part
from backstress.parts._steps import steps_of_sequence as steps_of_sequence

# Only these are public. The other names are for jobs and the command line.
__all__ = ["Part", "PartMap", "read_part"]
