"""Reading a million rows of text, against pandas."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from _harness import ROOT, best_times, figure, machine, make_parser, publish, table

from backstress._components import STRAINS
from backstress.io.tables import read_table, write_csv


def main() -> None:
    options = make_parser(__doc__).parse_args()
    values = np.random.default_rng(0).normal(0, 0.003, (6, 10_000 if options.quick else 1_000_000))
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "history.csv")
        for label, numbers, german in (
            ("17 digits", values, False),
            ("6 decimals", values.round(6), False),
            ("6 decimals, semicolons and decimal commas", values.round(6), True),
        ):
            write_csv(path, dict(zip(STRAINS, numbers, strict=True)))
            dialect = {"sep": ";", "decimal": ","} if german else {}
            if german:
                path.write_text(path.read_text().replace(",", ";").replace(".", ","))
            assert np.array_equal(list(read_table(path).columns.values()), numbers)
            runs = {
                "ours": partial(read_table, path),
                "pandas": partial(pd.read_csv, path, **dialect),
            }
            rows.append((label, *map(figure, best_times(runs, rounds=1).values())))
    text = table(("File", "backstress, s", f"pandas {pd.__version__}, s"), rows)
    publish(
        "tables",
        f"{text}\n\nMachine: {machine()}.",
        write=options.write,
        page=ROOT / "docs/evidence/tables.md",
    )


if __name__ == "__main__":
    main()
