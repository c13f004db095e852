"""The servers that tests need. Each is private, and ends with the `with` block that starts it."""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

Environment = dict[str, str]

START_SECONDS = 60


class Unavailable(Exception):
    """This machine lacks something. The message says what."""


def unwind_on_termination() -> None:
    """Makes SIGTERM leave `with` blocks as Ctrl-C does, so that no server outlives the script."""
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))


@contextmanager
def background(command: Sequence[str], environment: Mapping[str, str], ready: Path,
               log: Path) -> Iterator[None]:
    """Runs a server, from when `ready` is a socket or a file with text in it."""
    if not shutil.which(command[0]):
        raise Unavailable(f"{command[0]} is not installed")
    with log.open("wb") as output:
        server = subprocess.Popen(command, env=environment, stdin=subprocess.DEVNULL,
                                  stdout=output, stderr=output, start_new_session=True)
    try:
        deadline = time.monotonic() + START_SECONDS
        while not (ready.is_socket() or ready.is_file() and ready.stat().st_size):
            if server.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"{command[0]} did not start:\n{log.read_text()}")
            time.sleep(0.02)
        yield
    finally:
        if server.poll() is None:
            os.killpg(server.pid, signal.SIGTERM)
            try:
                server.wait(10)
            except subprocess.TimeoutExpired:
                os.killpg(server.pid, signal.SIGKILL)
                server.wait()


def server_environment() -> Environment:
    """This process's environment, less whatever chooses a driver or a display."""
    chooses = ("VK_", "VKONGL_", "MESA_", "GALLIUM_", "VTEST_", "DISPLAY", "WAYLAND_", "LD_PRELOAD")
    kept = {name: value for name, value in os.environ.items() if not name.startswith(chooses)}
    return kept | {"LIBGL_ALWAYS_SOFTWARE": "1"}


@contextmanager
def scratch_folder() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="vkongl-") as folder:
        yield Path(folder)


@contextmanager
def xvfb(*options: str) -> Iterator[Environment]:
    with scratch_folder() as folder:
        number = folder / "number"
        # The server picks a free display and writes its number to descriptor 3.
        command = ["sh", "-c", 'exec "$@" 3>"$0"', str(number), "Xvfb", "-displayfd", "3",
                   "-screen", "0", "640x480x24", "-nolisten", "tcp", "-noreset", *options]
        if not shutil.which("Xvfb"):
            raise Unavailable("Xvfb is not installed")
        with background(command, server_environment(), number, folder / "log"):
            yield {"DISPLAY": ":" + number.read_text().strip()}


@contextmanager
def weston(seat: bool = False) -> Iterator[Environment]:
    """A compositor that shows each window full screen and allows screen shots.

    Its headless back end has no seat. To get one, it runs inside an X server."""
    with scratch_folder() as folder, ExitStack() as stack:
        display = stack.enter_context(xvfb()) if seat else {}
        runtime = {"XDG_RUNTIME_DIR": str(folder)}
        command = ["weston", "--no-config", f"--backend={'x11' if seat else 'headless'}-backend.so",
                   "--use-pixman", "--shell=kiosk-shell.so", "--width=640", "--height=480",
                   "--debug", "--idle-time=0", "--socket=wayland-test"]
        environment = server_environment() | runtime | display
        with background(command, environment, folder / "wayland-test", folder / "log"):
            yield runtime | {"WAYLAND_DISPLAY": "wayland-test"}


@contextmanager
def virgl() -> Iterator[Environment]:
    with scratch_folder() as folder:
        socket = folder / "socket"
        command = ["virgl_test_server", "--use-egl-surfaceless", "--multi-clients",
                   "--socket-path", str(socket)]
        with background(command, server_environment(), socket, folder / "log"):
            yield {"VTEST_SOCKET_NAME": str(socket)}
