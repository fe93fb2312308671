"""One timed call in a process of its own, by whichever Python runs it: its version of backstress.

Arguments: a file of arrays, the name of a function of backstress, and its options as JSON.
"""

import json
import sys
import time
import warnings

import numpy as np
from _arm import STEEL
from _harness import peak_megabytes

import backstress as bs


def main() -> None:
    path, function, options = sys.argv[1:]
    with np.load(path) as stored:
        arrays = dict(stored)
    warnings.simplefilter("ignore")
    start = time.perf_counter()
    result = getattr(bs, function)(STEEL, **arrays, **json.loads(options))
    seconds = time.perf_counter() - start
    np.savez(
        path,
        seconds=seconds,
        megabytes=peak_megabytes(),
        damage=result.damage,
        screened=getattr(result, "screened", False),
    )


if __name__ == "__main__":
    main()
