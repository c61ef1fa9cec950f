"""The table of ratios in docs/performance.md.

    python benchmarks/speed.py ORBIT_FILE

Each part runs in a process of its own, with both of its sides.
"""

import subprocess
import sys
from pathlib import Path

if __name__ == "__main__":
    print("| Work | Ours | Beside | Ratio | Must reach (aim) |\n|---|--:|--:|--:|---|", flush=True)
    for script, *arguments in (
        ["propagation"],
        ["evaluation"],
        ["fitting", sys.argv[1]],
        ["startup"],
    ):
        subprocess.run(
            [sys.executable, Path(__file__).with_name(f"{script}.py"), *arguments], check=True
        )
