"""Rows of text as a table for the terminal or for Jupyter."""

from collections.abc import Iterable, Sequence
from html import escape
from typing import TypeVar

from .errors import printable

Rows = Sequence[Sequence[str]]


T = TypeVar("T")


def text_table(rows: Rows) -> str:
    rows = [[*map(printable, row)] for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def html_table(caption: str, rows: Rows) -> str:
    """The first row is the header."""

    def line(tag: str, row: Sequence[str]) -> str:
        cells = (f'<{tag} style="text-align:left">{escape(cell)}</{tag}>' for cell in row)
        return f"<tr>{''.join(cells)}</tr>"

    head, body = line("th", rows[0]), "".join(line("td", row) for row in rows[1:])
    return (
        f"<table><caption>{escape(caption)}</caption>"
        f"<thead>{head}</thead><tbody>{body}</tbody></table>"
    )


def with_progress(items: Iterable[T], count: int, what: str) -> Iterable[T]:
    """A bar appears on a terminal once the work has taken some seconds."""
    from tqdm import tqdm  # slow to load

    return tqdm(items, what, count, leave=False, delay=3, disable=None)
