"""`list` and `show`, beside importing pandas."""

import subprocess
import sys
from functools import partial

from timing import report, side_by_side


def python(*arguments: str) -> None:
    subprocess.run([sys.executable, *arguments], check=True, stdout=subprocess.DEVNULL)


def main() -> None:
    for words in (["list"], ["show", "jason-3"]):
        both = partial(python, "-m", "orekit_doris", *words), partial(python, "-c", "import pandas")
        report(f"`{words[0]}`", *side_by_side(*both, repeats=11))


if __name__ == "__main__":
    main()
