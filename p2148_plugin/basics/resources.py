"""Where the files that ship with the plugin are."""

from pathlib import Path

RESOURCES = Path(__file__).parents[2] / "resources"


def version() -> str:
    lines = (RESOURCES.parent / "metadata.txt").read_text(encoding="utf-8").splitlines()
    return next(line.partition("=")[2] for line in lines if line.startswith("version="))
