"""The tables of docs/command.md. ``python tests/support/command_reference.py`` updates them."""

import argparse
from pathlib import Path

from orekit_doris.cli.parser import build_parser

PAGE = Path(__file__).parents[2] / "docs/command.md"


def sections(parser):
    rows, commands = [], []
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            commands += action.choices.values()
        elif action.dest != "help":
            value = "" if action.nargs == 0 else action.metavar or ",".join(action.choices or [])
            more = "..." if action.nargs in ("+", "*") else ""
            name = f"{', '.join(action.option_strings)} {value}{more}".strip()
            rows.append(f"| `{name.replace('|', ' or ')}` | {action.help} |\n")
    table = f"\n| Argument | Meaning |\n|---|---|\n{''.join(rows)}" * bool(rows)
    summary = parser.description.removesuffix(".")
    yield f"\n## {parser.prog}\n\n{summary[0].upper()}{summary[1:]}.\n{table}"
    for command in commands:
        yield from sections(command)


def page():
    return PAGE.read_text("utf-8").partition("\n## ")[0] + "".join(sections(build_parser()))


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
