"""A lane is one OpenGL implementation for the driver to run on, with the settings for it."""

import os
import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from lib import servers
from lib.servers import Environment, Unavailable

ROOT = Path(__file__).resolve().parents[2]


@dataclass(frozen=True)
class Lane:
    variables: Environment = field(default_factory=dict)
    drivers: tuple[str, ...] = ("vkongl",)
    needs_virgl: bool = False
    shim: str = ""  # Mesa's stand-in for a kernel driver, over which nothing is drawn


def zink(bindless: str) -> Lane:
    return Lane({"MESA_LOADER_DRIVER_OVERRIDE": "zink", "GALLIUM_DRIVER": "zink",
                 "VKONGL_BINDLESS": bindless}, drivers=("vkongl", "lavapipe"))


def profile_lanes() -> Iterator[tuple[str, Lane]]:
    """Mesa is given each profile's version and gaps too, so that it refuses what would not run."""
    rows = re.findall(r'\.name = "(\w+)",\s*\.version = (\d)(\d),.*?\.lacks =([^,]*),',
                      (ROOT / "src/gl/host/profile.c").read_text(), re.DOTALL)
    for name, major, minor, lacks in rows:
        yield "fermi-profile" if name == "fermi" else name, Lane({
            "VKONGL_GL_PROFILE": name,
            "MESA_GL_VERSION_OVERRIDE": f"{major}.{minor}",
            "MESA_GLSL_VERSION_OVERRIDE": f"{major}{minor}0",
            "MESA_EXTENSION_OVERRIDE": " ".join(f"-GL_{gap}" for gap in re.findall(r"\w+", lacks)),
        })


def quirks_that_work_anywhere() -> str:
    table = (ROOT / "src/util/quirks.def").read_text()
    return ",".join(re.findall(r"^FAULT\((\w+),[^,]*,\s*ANYWHERE,", table, re.MULTILINE))


LANES = {
    "llvmpipe": Lane(),
    "zink-always": zink("always"),
    "zink-never": zink("never"),
    "virgl": Lane({"GALLIUM_DRIVER": "virpipe"}, needs_virgl=True),
    **dict(profile_lanes()),
    "quirks": Lane({"VKONGL_QUIRKS": quirks_that_work_anywhere()}),
    "evergreen": Lane({"RADEON_GPU_ID": "CYPRESS", "MESA_LOADER_DRIVER_OVERRIDE": "r600"},
                      shim="radeon"),
    "fermi": Lane({"NOUVEAU_CHIPSET": "c0"}, shim="nouveau"),
    "kepler": Lane({"NOUVEAU_CHIPSET": "e4"}, shim="nouveau"),
    "polaris": Lane({"AMDGPU_GPU_ID": "polaris10"}, shim="amdgpu"),
    "radv": Lane({"AMDGPU_GPU_ID": "polaris10"}, ("radv",), shim="amdgpu"),  # without vkongl
    "lavapipe": Lane(drivers=("lavapipe",)),  # the reference, without vkongl
}


def manifest(driver: str, build: Path) -> Path:
    if driver == "vkongl":
        ours = build.resolve() / "vkongl_icd.json"
        if not ours.exists():
            raise Unavailable(f"{ours} is not built")
        return ours
    pattern = {"lavapipe": "lvp_icd*.json", "radv": "radeon_icd*.json"}[driver]
    for found in sorted(Path("/usr/share/vulkan/icd.d").glob(pattern)):
        if "i686" not in found.name:
            return found
    raise Unavailable(f"{driver} is not installed")


def shim_libraries(shim: str, build: Path) -> str:
    libraries = sorted(Path("/usr/lib").glob(f"*64*/lib{shim}_noop_drm_shim.so"))[:1]
    if not libraries:
        raise Unavailable("Debian 13's mesa-drm-shim is not installed")
    if shim == "radeon":
        libraries.insert(0, build.resolve() / "tests/lanes/libradeon_idle.so")
        if not libraries[0].exists():
            raise Unavailable(f"{libraries[0]} is not built")
    return ":".join(map(str, libraries))


@contextmanager
def enter(name: str, build: Path, display: bool) -> Iterator[Environment]:
    """Starts the lane's servers, and yields the whole environment for a program on it."""
    lane = LANES[name]
    environment = os.environ | {
        "VK_DRIVER_FILES": ":".join(str(manifest(driver, build)) for driver in lane.drivers),
        "VKONGL_TEST_LANE": name,
        "LIBGL_ALWAYS_SOFTWARE": "1",
        "GALLIUM_DRIVER": "llvmpipe",
        "NODEVICE_SELECT": "1",  # Mesa's layer would reorder the devices
    } | lane.variables
    for inherited in ("DISPLAY", "WAYLAND_DISPLAY", "XDG_SESSION_TYPE", "VK_ICD_FILENAMES"):
        environment.pop(inherited, None)
    if lane.shim:
        del environment["LIBGL_ALWAYS_SOFTWARE"], environment["GALLIUM_DRIVER"]
        environment |= {"LD_PRELOAD": shim_libraries(lane.shim, build), "VKONGL_TEST_BLIND": "1"}
    with ExitStack() as stack:
        environment["XDG_RUNTIME_DIR"] = str(stack.enter_context(servers.scratch_folder()))
        if lane.needs_virgl:
            environment |= stack.enter_context(servers.virgl())
        if display and not lane.shim:  # an X server would bring software GL back
            environment |= stack.enter_context(servers.xvfb())
        yield environment
