"""Our decoded files as sources for Orekit's parsers."""

from typing import Any

import jpype

from ..base.files import Text
from .session import java


def source_of(text: Text) -> Any:
    """Blank lines stay, so that Orekit's messages give the lines of the file."""
    content = text.content.replace("\t", " ")
    content = content.strip() if content.lstrip().startswith("<") else content
    opener = jpype.JProxy(
        java(".data.DataSource$ReaderOpener"),
        dict={"openOnce": lambda: java("java.io.StringReader")(content)},
    )
    return java(".data.DataSource")(text.name, opener)
