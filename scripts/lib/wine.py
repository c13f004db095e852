"""Building the Direct3D scenes of tests/clients, and a Wine to run them in."""

import shutil
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from lib import lanes, servers

SOURCES = lanes.ROOT / "tests" / "clients" / "direct3d"
COMPILER = "x86_64-w64-mingw32-gcc"
DXVK = Path("/usr/lib/dxvk/wine64")
DXVK_LIBRARIES = ("d3d9", "d3d11", "dxgi")
NO_EXTRAS = "mscoree,mshtml,winemenubuilder.exe="
TIMEOUT_SECONDS = 240
PROGRAMS = {
    "d3d9": ["d3d9.c", "-ld3d9"],
    "d3d11": ["d3d11.c", "d3d11_kit.c", "-ld3d11", "-ldxguid"],
}


@dataclass
class Wine:
    folder: Path
    environment: servers.Environment

    def install(self, program: str, folder: Path, dxvk: bool) -> servers.Environment:
        """Returns the variables to run it with: on DXVK, or else on Wine's own Vulkan renderer."""
        for file in (self.folder / f"{program}.exe", *SOURCES.glob("*.hlsl")):
            shutil.copy(file, folder)
        if not dxvk:
            return self.environment | {"WINE_D3D_CONFIG": "renderer=vulkan"}
        for library in DXVK_LIBRARIES:
            (folder / f"{library}.dll").symlink_to(DXVK / f"{library}.dll.so")
        return self.environment | {"WINEDLLOVERRIDES": f"{NO_EXTRAS};{','.join(DXVK_LIBRARIES)}=n"}


@contextmanager
def start(folder: Path) -> Iterator[Wine]:
    """One prefix and one server for every run, since each takes seconds to make."""
    if not (shutil.which("wine") and shutil.which(COMPILER) and DXVK.exists()):
        raise servers.Unavailable("Wine, DXVK or mingw is not installed")
    for name, inputs in PROGRAMS.items():
        subprocess.run([COMPILER, "-std=gnu11", "-Wall", "-Werror", "-o", folder / f"{name}.exe",
                        "common.c", *inputs, "-ld3dcompiler_47"], cwd=SOURCES, check=True)

    # With RandR, Xvfb has a refresh rate of 0, which DXVK divides by.
    with servers.scratch_folder() as prefix, servers.xvfb("-extension", "RANDR") as display:
        environment = display | {"WINEPREFIX": str(prefix), "WINEDLLOVERRIDES": NO_EXTRAS,
                                 "WINEDEBUG": "fixme-all"}

        def call(*command: str) -> None:
            with (folder / "log").open("a") as log:
                subprocess.run(command, env=servers.server_environment() | environment, check=True,
                               stdout=log, stderr=log, timeout=TIMEOUT_SECONDS)

        call("wineserver", "--persistent")
        try:
            call("wine", "wineboot", "--init")
            yield Wine(folder, environment)
        finally:
            call("wineserver", "--kill")
            call("wineserver", "--wait")
