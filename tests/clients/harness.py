"""Running a program on one driver, and looking at what it draws."""

import ctypes
import os
import re
import shutil
import subprocess
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import pytest
from lib import servers
from PIL import Image, ImageChops, ImageGrab

DATA = Path(__file__).parent / "data"
LANE = os.environ.get("VKONGL_TEST_LANE", "")
TIMEOUT_SECONDS = 240
COMPLAINT = re.compile(r"^.*(vkongl: GL error|Validation (Error|Warning)|VUID-).*$", re.MULTILINE)

not_on_zink = pytest.mark.skipif(LANE.startswith("zink"),
                                 reason="on Zink a program may pick lavapipe, which Zink needs")


class ProgramFailed(AssertionError):
    pass


@dataclass
class Scene:
    """What one of our own programs left: NAME.ppm files, and lines of "count NAME VALUE"."""
    pictures: dict[str, Image.Image]
    counts: dict[str, int]


class Driver:
    """Starts programs in one driver's environment, in a folder of their own."""

    def __init__(self, environment, folder):
        self.folder = folder
        self.dumps = folder / "shaders"
        self.dumps.mkdir(parents=True)
        self.environment = {
            **environment,
            "VKONGL_DEBUG": environment.get("VKONGL_DEBUG", "gl") + ",shaders",
            "VKONGL_DUMP_DIR": str(self.dumps),
        }
        for display in ("DISPLAY", "WAYLAND_DISPLAY"):
            self.environment.pop(display, None)

    def made_pipelines(self):
        """True only of vkongl, and only if the program did not fall back to another renderer."""
        return any(self.dumps.iterdir())

    @contextmanager
    def start(self, command, **variables):
        if not shutil.which(command[0]):
            raise servers.Unavailable(f"needs {command[0]}")
        with (self.folder / "output").open("w") as output:
            process = subprocess.Popen(command, env=self.environment | variables, cwd=self.folder,
                                       stdin=subprocess.DEVNULL, stdout=output, stderr=output)
        try:
            yield process
        finally:
            process.kill()
            process.wait()
        if complaint := COMPLAINT.search(self.output()):
            raise ProgramFailed(complaint[0])

    def output(self):
        text = (self.folder / "output").read_text(errors="replace")
        return re.sub(r"vkongl: wrote .*\n", "", text)

    def failure(self, process):
        return ProgramFailed(f"{process.args[0]}: status {process.poll()}\n{self.output()[-3000:]}")

    def run(self, command, statuses=(0,), **variables):
        with self.start(command, **variables) as process:
            if process.wait(TIMEOUT_SECONDS) not in statuses:
                raise self.failure(process)
        return self.output()

    def load(self, name):
        with Image.open(self.folder / name) as picture:
            return picture.convert("RGB")

    def scene(self) -> Scene:
        counts = re.findall(r"^count (\w+) (\d+)", self.output(), re.MULTILINE)
        return Scene({file.stem: self.load(file.name) for file in self.folder.glob("*.ppm")},
                     {name: int(value) for name, value in counts})

    def grab_x11(self, display):
        ImageGrab.grab(xdisplay=display["DISPLAY"]).save(self.folder / "screen.png")
        return self.load("screen.png")

    def grab_wayland(self, display):
        subprocess.run(["weston-screenshooter"], cwd=self.folder, check=True, timeout=60,
                       env=servers.server_environment() | display
                       | {"XDG_PICTURES_DIR": str(self.folder)})
        next(self.folder.glob("wayland-screenshot*.png")).rename(self.folder / "screen.png")
        return self.load("screen.png")

    def last_frame(self, command, **variables):
        """Runs a program to its end under X11, and returns the screen as it left it."""
        with servers.xvfb() as display, keeping_last_frame(display["DISPLAY"]):
            self.run(command, **display, **variables)
            return self.grab_x11(display)

    def watch(self, command, is_done, server=servers.xvfb, **variables):
        """Returns the first screen shot that is_done() accepts, or the last when time is up."""
        deadline = time.monotonic() + TIMEOUT_SECONDS / 4
        with server() as display:
            grab = self.grab_x11 if "DISPLAY" in display else self.grab_wayland
            with self.start(command, **display, **variables) as process:
                while True:
                    time.sleep(0.2)
                    picture = grab(display)
                    if process.poll() is not None:
                        raise self.failure(process)
                    if is_done(picture) or time.monotonic() > deadline:
                        return picture


@contextmanager
def keeping_last_frame(display_name):
    """A window with no background is never painted, so it keeps the pixels of those above it."""
    x11 = ctypes.CDLL("libX11.so.6")
    x11.XOpenDisplay.restype = ctypes.c_void_p
    x11.XDefaultRootWindow.restype = x11.XCreateSimpleWindow.restype = xid = ctypes.c_ulong
    display = ctypes.c_void_p(x11.XOpenDisplay(display_name.encode()))
    root = xid(x11.XDefaultRootWindow(display))
    window = xid(x11.XCreateSimpleWindow(display, root, 0, 0, 4096, 4096, 0, xid(0), xid(0)))
    x11.XSetWindowBackgroundPixmap(display, window, xid(0))
    x11.XMapWindow(display, window)
    x11.XSync(display, False)
    try:
        yield
    finally:
        x11.XCloseDisplay(display)


def is_drawn(picture):
    return picture.getcolors(16) is None


def settled():
    """An is_done() for a picture that has something in it and has stopped changing."""
    seen = []

    def is_done(picture):
        seen.append(picture.tobytes())
        return is_drawn(picture) and seen[-3:] == [seen[-1]] * 3
    return is_done


def difference(picture, reference):
    """The share of the drawn values that differ by more than 8 of 255. Black is not drawn."""
    assert picture.size == reference.size
    red, green, blue = ImageChops.lighter(picture, reference).split()
    drawn = sum(ImageChops.lighter(ImageChops.lighter(red, green), blue).histogram()[1:])
    differing = sum(sum(band.histogram()[9:])
                    for band in ImageChops.difference(picture, reference).split())
    return differing / (3 * drawn) if drawn else 1


def matches(picture, reference):
    return difference(picture, reference) <= 0.01


def assert_matches(picture, reference, allowed=0.01):
    assert is_drawn(reference), "the reference shows nothing"
    share = difference(picture, reference)
    assert share <= allowed, f"{share:.2%} of the values differ"


def assert_same_scene(scene: Scene, reference: Scene, pictures: set[str]) -> None:
    assert set(scene.pictures) == set(reference.pictures) == pictures
    assert not [name for name in pictures if not is_drawn(reference.pictures[name])]
    shares = {name: difference(scene.pictures[name], reference.pictures[name]) for name in pictures}
    assert not {name: f"{share:.2%}" for name, share in shares.items() if share > 0.01}
    # A sample on an edge may fall to either side. Small counts come out exact.
    assert scene.counts == pytest.approx(reference.counts, rel=0.002)
