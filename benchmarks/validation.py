"""The tables and pictures of docs/validation.md, from real files.

    python benchmarks/validation.py FOLDER [PART...]

FOLDER holds the files that the page names, at any depth. The parts are those of `PARTS`.
Tables are printed as Markdown, and pictures replace those of the manual.
"""

import sys
import warnings
from importlib import import_module

from real.files import Files

import orekit_doris as od

PARTS = (
    "accuracy",
    "tracking",
    "prediction",
    "faults",
    "terms",
    "laser",
    "positions",
    "fits",
    "tuning",
    "attitude",
)

if __name__ == "__main__":
    warnings.simplefilter("ignore", od.OrekitDorisWarning)  # flags are printed in the tables
    for part in sys.argv[2:] or PARTS:
        import_module(f"real.{part}").main(Files(sys.argv[1]))
