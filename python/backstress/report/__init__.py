"""The HTML report of a job or a map. Not part of the public interface.

Importing this package imports neither Plotly nor Jinja2; writing does.
"""

from backstress.report._contents import (
    Contents,
    EventLine,
    FactorMap,
    HotSpot,
    InputFile,
    MeshLives,
    Table,
)
from backstress.report._from_map import details_of, hot_spot_of, mesh_of
from backstress.report._notes import model_assumptions, noted_warnings
from backstress.report._page import check_report_path, write_report

__all__ = [
    "Contents",
    "EventLine",
    "FactorMap",
    "HotSpot",
    "InputFile",
    "MeshLives",
    "Table",
    "check_report_path",
    "details_of",
    "hot_spot_of",
    "mesh_of",
    "model_assumptions",
    "noted_warnings",
    "write_report",
]
