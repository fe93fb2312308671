"""Life maps of whole parts, from finite-element results."""

from ._fields import Fields
from ._life_map import life_map
from ._result import LifeMap
from ._schedule import Event, Region, Schedule, planned_schedule
from ._schedule_map import NodeDetails, ScheduleMap
from ._surface import FREE_TRACTION, Surface, find_surface, surface_normals
from ._surface_cells import CELL_SHAPES
from ._verdicts import LOADED_SURFACE

__all__ = [
    "CELL_SHAPES",
    "FREE_TRACTION",
    "LOADED_SURFACE",
    "Event",
    "Fields",
    "LifeMap",
    "NodeDetails",
    "Region",
    "Schedule",
    "ScheduleMap",
    "Surface",
    "find_surface",
    "life_map",
    "planned_schedule",
    "surface_normals",
]
