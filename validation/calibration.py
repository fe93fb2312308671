"""Fit the cyclic records of real test machines with the defaults, and with E released."""

import sys
import warnings
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "benchmarks"))

from _harness import ROOT, figure, make_parser, publish, table

import backstress as bs
from backstress.calibration._given import checked_records

PAGE = ROOT / "docs/evidence/calibration.md"
RECORDS = (
    "resslab/example_1.csv",
    "resslab/LP9_1_181211.xlsx",
    "instron/sample_data_2_1-10c.csv",
)
HEADER = ("Record", "Law", "Initial slope [GPa]", "E [GPa]", "Yield radius [MPa]", "Error [%]")


def rows_for(path: Path) -> list[list[str]]:
    (record,) = checked_records(path, "strain")
    fits = {
        "": bs.fit(record),
        ", E fitted": bs.fit(record, isotropic="voce", bounds={"E": (None, None)}),
    }
    return [
        [
            f"`{path.name}`",
            f"{fit.material.isotropic.rule}{note}",
            figure(record.traits.slope / 1e3),
            figure(fit.material.elastic.E / 1e3),
            figure(fit.material.kinematic.yield_radius),
            f"{100 * fit.errors[0]:.2f}",
        ]
        for note, fit in fits.items()
    ]


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("samples", type=Path, help=f"the folder that holds {', '.join(RECORDS)}")
    options = parser.parse_args()
    warnings.filterwarnings("ignore", "The records cannot fix", bs.BackstressWarning)
    names = RECORDS[: 1 if options.quick else None]
    rows = [row for name in names for row in rows_for(options.samples / name)]
    publish("records", table(HEADER, rows), write=options.write, page=PAGE)


if __name__ == "__main__":
    main()
