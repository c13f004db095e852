"""Building the Direct3D scenes, and running them in Wine."""

import re
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from harness import TIMEOUT_SECONDS, Driver, Scene, keeping_last_frame
from lib import servers

SOURCES = Path(__file__).parent / "direct3d"
COMPILER = "x86_64-w64-mingw32-gcc"
DXVK = Path("/usr/lib/dxvk/wine64")
DXVK_LIBRARIES = ("d3d9", "d3d11", "dxgi")
NO_EXTRAS = "mscoree,mshtml,winemenubuilder.exe="
DXVK_ERROR = re.compile(r"^err: (?!.*(?:EDID|colorimetry)).*", re.MULTILINE)  # Xvfb has no monitor
PROGRAMS = {
    "d3d9": ["d3d9.c", "-ld3d9"],
    "d3d11": ["d3d11.c", "d3d11_kit.c", "-ld3d11", "-ldxguid"],
}


@dataclass
class Wine:
    folder: Path
    environment: servers.Environment

    def run(self, driver: Driver, program: str, *arguments: str, dxvk: bool) -> Scene:
        """Draws through DXVK, or else through Wine's own Vulkan renderer."""
        for file in (self.folder / f"{program}.exe", *SOURCES.glob("*.hlsl")):
            shutil.copy(file, driver.folder)
        if dxvk:
            for library in DXVK_LIBRARIES:
                (driver.folder / f"{library}.dll").symlink_to(DXVK / f"{library}.dll.so")
            choice = {"WINEDLLOVERRIDES": f"{NO_EXTRAS};{','.join(DXVK_LIBRARIES)}=n"}
        else:
            choice = {"WINE_D3D_CONFIG": "renderer=vulkan"}

        with keeping_last_frame(self.environment["DISPLAY"]):
            output = driver.run(["wine", f"{program}.exe", *arguments], **self.environment | choice)
            window = driver.grab_x11(self.environment).crop((0, 0, 320, 240))
        assert ("DXVK: " in output) == dxvk
        assert not DXVK_ERROR.findall(output)
        scene = driver.scene()
        scene.pictures["window"] = window
        return scene


@contextmanager
def start(folder: Path) -> Iterator[Wine]:
    """One prefix and one server for every run, since each takes seconds to make."""
    if not (shutil.which("wine") and shutil.which(COMPILER) and DXVK.exists()):
        raise servers.Unavailable("needs Wine, DXVK and mingw")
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
