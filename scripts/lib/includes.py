"""Checks that includes and calls point down the folders and floors of docs/architecture.md, and
that only gl/ sees OpenGL."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SOURCE = ROOT / "src"
OPENGL = ("epoxy/", "GL/", "EGL/")
INCLUDE = re.compile(r'^\s*#\s*include\s*["<]([^">]+)', re.MULTILINE)
DEFINITION = re.compile(r"^(?!static|typedef)\w[\w *]*?\b(\w+)\([^;{]*\)\n\{", re.MULTILINE)
COMMENT_OR_STRING = re.compile(r'/\*.*?\*/|"(?:\\.|[^"\\\n])*"', re.DOTALL)

# The table's first column, from the top. A file is on the floor that has its longest prefix.
FLOORS: list[str] = re.findall(r"^\| `(\w+/[\w/]*)` \|",
                               (ROOT / "docs/architecture.md").read_text(), re.MULTILINE)


def floor_of(name: str) -> str | None:
    prefixes = [floor for floor in FLOORS if name.startswith(floor)]
    return max(prefixes, key=len) if prefixes else None


def includes(path: Path) -> list[str]:
    return INCLUDE.findall(path.read_text()) if path.is_file() else []


def brings_opengl(header: str, seen: frozenset[str] = frozenset()) -> bool:
    return header.startswith(OPENGL) or header not in seen and any(
        brings_opengl(inner, seen | {header}) for inner in includes(SOURCE / header))


def faults(name: str, homes: dict[str, str]) -> Iterator[str]:
    floor = floor_of(name)
    if not floor:
        yield "its folder is not in the table"
        return
    above = FLOORS[:FLOORS.index(floor)]
    for header in includes(SOURCE / name):
        if header.startswith("..") or floor_of(header) in above:
            yield f"{floor} may not include {header}"
        elif not floor.startswith("gl/") and brings_opengl(header):
            yield f"{header} brings OpenGL outside gl/"
    code = COMMENT_OR_STRING.sub("", (SOURCE / name).read_text())
    for function in sorted(set(re.findall(r"(?<![.>])\b(\w+)\(", code)) - set(
            re.findall(r"^static [^(;]*?(\w+)\(", code, re.MULTILINE))):
        if floor_of(homes.get(function, "")) in above:
            yield f"{floor} may not call {function}() in {homes[function]}"


def main() -> str | None:
    names = [str(path.relative_to(SOURCE)) for path in sorted(SOURCE.rglob("*.[ch]"))]
    # The tools are programs of their own, whose functions the driver cannot reach.
    homes = {function: name for name in names if not name.startswith("tools/")
             for function in DEFINITION.findall((SOURCE / name).read_text())}
    return "\n".join(f"src/{name}: {fault}" for name in names
                     for fault in faults(name, homes)) or None


if __name__ == "__main__":
    sys.exit(main())
