import shlex
from pathlib import Path

from support import command

import orekit_doris as od


def test_the_demo_gives_an_orbit_and_commands_that_work_and_overwrites_nothing(capsys):
    Path("demo-saral").mkdir()
    status, output, _ = command(capsys, "demo", "saral")
    assert (status, "SIMULATED" in output, [*Path("demo-saral").iterdir()]) == (0, True, [])
    assert od.compare("demo-saral-2/solution.json", "demo-saral-2/truth.sp3").rms_3d_m < 0.05
    commands = [shlex.split(line)[2:] for line in output.splitlines() if line.startswith("$ ")]
    assert [words[0] for words in commands] == ["determine", "compare", "evaluate"]
    assert command(capsys, *commands[-1])[0] == 0
    status, _, error = command(capsys, "demo", "-o", "demo-saral-2")
    assert (status, "--force" in error) == (1, True)
