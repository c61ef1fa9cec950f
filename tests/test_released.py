"""Every name, argument, flag and column that was released is still there."""

from support import ROOT
from support.surface import surface


def test_nothing_released_is_gone_and_nothing_is_public_unlisted():
    lists = sorted(ROOT.glob("tests/stored/surface-*.txt"))
    released = {line for path in lists for line in path.read_text().splitlines()}
    released -= {"od.locate(options): place 15"}  # all that **options took now has its own name
    assert set(surface()) == released
