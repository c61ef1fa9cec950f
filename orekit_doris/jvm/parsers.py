"""Our decoded files as sources for Orekit's parsers."""

import re
from typing import Any

import jpype

from ..base.files import Text
from .session import java

_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>'


def messages_in(text: Text, kind: str) -> list[Text]:
    """Each CCSDS message of a kind, as "oem", by itself: XML may wrap several in one document.

    Comments go, since Orekit refuses an empty one. The lines keep their numbers.
    """
    if not text.content.lstrip().startswith("<"):
        return [text]
    plain = re.sub(r"(</?)\w+:", r"\1", text.content)
    plain = re.sub(r"(?s)<COMMENT\s*(/>|>.*?</COMMENT>)", lambda c: "\n" * c[0].count("\n"), plain)
    found = [*re.finditer(rf"(?s)<{kind}\b([^>]*)>(.*?</{kind}>)", plain)]
    if (
        len(found) != len(re.findall(rf"<{kind}\b", plain))
        or not found
        or ("<ndm" in plain) != ("</ndm>" in plain)
    ):
        raise text.error(
            plain.rstrip().count("\n") + 1, f"truncated: the {kind.upper()} does not end"
        )
    heads = (" ".join(re.findall(r"\b(?:id|version)\s*=\s*\S+", each[1])) for each in found)
    return [
        Text(
            text.name,
            _DECLARATION + "\n" * plain.count("\n", 0, each.start(2)) + f"<{kind} {head}>{each[2]}",
        )
        for each, head in zip(found, heads, strict=True)
    ]


def source_of(text: Text) -> Any:
    """Blank lines stay, so that Orekit's messages give the lines of the file."""
    content = text.content.replace("\t", " ")
    opener = jpype.JProxy(
        java(".data.DataSource$ReaderOpener"),
        dict={"openOnce": lambda: java("java.io.StringReader")(content)},
    )
    return java(".data.DataSource")(text.name, opener)
