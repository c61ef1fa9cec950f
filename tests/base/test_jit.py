import os
from pathlib import Path

from support import python


def test_a_kernel_is_kept_by_the_content_of_its_source():
    def run(factor):
        Path("own.py").write_text(
            "from orekit_doris.base.jit import kernel\n"
            f"@kernel\ndef times(x):\n    return {factor} * x\nprint(times(1.0))\n"
        )
        os.utime("own.py", (1e9, 1e9))
        result = python("own.py")
        return result.stdout.strip(), "compiling" in result.stderr

    assert [run(2), run(2), run(3)] == [("2.0", True), ("2.0", False), ("3.0", True)]
