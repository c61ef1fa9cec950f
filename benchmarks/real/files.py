"""Where the real files are, and where their tables and pictures go."""

from pathlib import Path

DOCS = Path(__file__).parents[2] / "docs"


class Files:
    def __init__(self, folder: str) -> None:
        self.folder = Path(folder)

    def all(self, pattern: str) -> list[Path]:
        if not (found := sorted(self.folder.rglob(pattern))):
            raise SystemExit(f"{self.folder} has no {pattern}")
        return found

    def __getitem__(self, pattern: str) -> Path:
        return self.all(pattern)[0]

    @property
    def monthly_fields(self) -> list[Path]:
        return self.all("ITSG-Grace*.gfc*") + self.all("GSM-2*")


def heading(*names: str) -> None:
    print("\n| " + " | ".join(names) + " |\n|---|" + "--:|" * (len(names) - 1))


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
