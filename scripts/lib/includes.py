"""Checks that includes point down the layers of src/, and that only gl/ sees OpenGL."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2] / "src"

# gl/ also reads the plain data of the three layers above it, so they may not include it.
MAY_INCLUDE: dict[str, set[str]] = {
    "tools": {"vk", "gl", "shader", "util"},
    "vk": {"wsi", "descriptor", "shader", "stream", "gl", "util"},
    "wsi": {"gl", "util"},
    "gl": {"descriptor", "shader", "stream", "util"},
    "descriptor": {"shader", "stream", "util"},
    "shader": {"stream", "util"},
    "stream": {"util"},
    "util": set(),
}
OPENGL = ("epoxy/", "GL/", "EGL/")
INCLUDE = re.compile(r'^\s*#\s*include\s*["<]([^">]+)', re.MULTILINE)


def includes(path: Path) -> list[str]:
    return INCLUDE.findall(path.read_text()) if path.is_file() else []


def brings_opengl(header: str, seen: frozenset[str] = frozenset()) -> bool:
    return header.startswith(OPENGL) or header not in seen and any(
        brings_opengl(inner, seen | {header}) for inner in includes(SOURCE / header))


def faults(path: Path) -> Iterator[str]:
    layer = path.relative_to(SOURCE).parts[0]
    if layer not in MAY_INCLUDE:
        yield f"{layer}/ is no layer"
        return
    for header in includes(path):
        other = header.split("/")[0]
        if other == ".." or other in MAY_INCLUDE and other not in MAY_INCLUDE[layer] | {layer}:
            yield f"{layer}/ may not include {header}"
        elif layer != "gl" and brings_opengl(header):
            yield f"{header} brings OpenGL outside gl/"


if __name__ == "__main__":
    paths = sorted(SOURCE.rglob("*.[ch]"))
    found = [f"{path}: {fault}" for path in paths for fault in faults(path)]
    sys.exit("\n".join(found) or None)
