"""The table of ratios in docs/performance.md.

    python benchmarks/speed.py FOLDER [OTHER_COMMAND]

FOLDER holds the files of the validation page. OTHER_COMMAND is `orekit-doris` of another version,
installed apart. Each part runs in a process of its own, with both of its sides.
"""

import subprocess
import sys
from pathlib import Path

if __name__ == "__main__":
    folder, *other = sys.argv[1:]
    print("| Work | Ours | Beside | Ratio |\n|---|--:|--:|--:|", flush=True)
    parts = (
        ["commands", folder, *other],
        ["batch", folder],
        ["propagation"],
        ["evaluation"],
        ["startup"],
    )
    for script, *arguments in parts:
        subprocess.run(
            [sys.executable, Path(__file__).with_name(f"{script}.py"), *arguments], check=True
        )
