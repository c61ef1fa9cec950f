"""The keyword header that CNES and ESA put before orbits and mass histories."""

import re
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from ..base.files import Text

_KEYWORD = re.compile(r"([A-Z][A-Z\d_]*)=(.*)")


class Product(NamedTuple):
    keywords: dict[str, str]
    """Of a keyword that stands once for each data set, the last: that of the records."""
    lines: Iterator[tuple[int, str]]
    """Those after the header."""

    @property
    def announced(self) -> int:
        """The number of records."""
        count = self.keywords.get("NUM_DSR", "").lstrip("+")
        return int(count) if count.isascii() and count.isdigit() else 0


def has_keyword_header(text: Text) -> bool:
    return bool(re.match(r"\s*PRODUCT=", text.content[:2000]))


def split_header(text: Text) -> Product:
    keywords: dict[str, str] = {}
    lines = text.lines()
    for n, line in lines if has_keyword_header(text) else ():
        if not (match := _KEYWORD.fullmatch(line)):
            return Product(keywords, chain([(n, line)], lines))
        keywords[match[1]] = match[2].strip('" ')
    return Product(keywords, lines)
