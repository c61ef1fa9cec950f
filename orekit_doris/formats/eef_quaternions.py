"""CryoSat-2's AUX_PROQUA, an Earth Explorer XML file. The layout is second-hand."""

import re
from xml.parsers import expat

import numpy as np

from ..base.files import Text
from ..base.timescales import parse
from .records import number
from .telemetry import Records

_PARTS = ("Q1", "Q2", "Q3", "Q4")


def is_eef(text: Text) -> bool:
    return text.content.lstrip().startswith("<") and bool(
        re.search(r"<(\w+:)?Quaternions[\s>]", text.content)
    )


def read_eef(text: Text) -> Records:
    """The numbers come in the file's order, Q1 to Q4."""
    parser = expat.ParserCreate()
    content = text.content.lstrip()
    skipped = text.content[: len(text.content) - len(content)].count("\n")
    times, values, lines = [], [], []
    record: dict[str, str] = {}
    characters: list[str] = []

    def close(tag: str) -> None:
        name = tag.rpartition(":")[2]
        record[name] = "".join(characters).strip()
        characters.clear()
        if name == "Quaternions":
            if missing := [key for key in ("Time", *_PARTS) if key not in record]:
                raise ValueError(f"the record has no {', '.join(missing)}")
            scale, _, date = record["Time"].rpartition("=")
            times.append(parse(f"{date} {scale or 'TAI'}"))
            values.append([number(record[part]) for part in _PARTS])
            lines.append(parser.CurrentLineNumber + skipped)
            record.clear()

    def refuse_doctype(*_: object) -> None:
        raise ValueError("a DOCTYPE has no place in this file")

    parser.StartElementHandler = lambda *_: characters.clear()
    parser.CharacterDataHandler, parser.EndElementHandler = characters.append, close
    parser.StartDoctypeDeclHandler = refuse_doctype
    try:
        parser.Parse(content, True)
    except expat.ExpatError as error:
        cause = f"truncated or malformed XML: {expat.ErrorString(error.code)}"
        raise text.error(error.lineno + skipped, cause) from None
    except ValueError as error:
        raise text.error(parser.CurrentLineNumber + skipped, str(error)) from None
    if not times:
        raise text.error(None, "holds no record of quaternions")
    return Records(np.array(times), np.array(values), np.array(lines, dtype=float))
