"""The benchmark's whole programs, each on vkongl over llvmpipe and on lavapipe by turns."""

import re
import shutil
import subprocess
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path

from lib import lanes, servers, wine
from lib.bench_rows import Failed, Row

ROUNDS = 3
TIMEOUT_SECONDS = 120
DXVK_FRAMES = 200
FFMPEG_FRAMES = 30
FFMPEG_CHAIN = ("testsrc2=s=1280x720,format=nv12,hwupload,scale_vulkan=w=640:h=360,"
                "gblur_vulkan=sigma=2:size=7,transpose_vulkan,hwdownload,format=nv12")

Measures = dict[str, float]


class Runner:
    """One driver, with a folder to run in and caches of its own."""

    def __init__(self, stack: ExitStack, build: Path, lane: str) -> None:
        self.lane = lane
        self.folder = stack.enter_context(servers.scratch_folder())
        self.environment = stack.enter_context(lanes.enter(lane, build, False))
        self.environment["XDG_CACHE_HOME"] = str(self.folder)

    def run(self, *command: str) -> str:
        done = subprocess.run(command, env=self.environment, cwd=self.folder, text=True,
                              stdin=subprocess.DEVNULL, capture_output=True,
                              timeout=TIMEOUT_SECONDS)
        if done.returncode:
            raise Failed(f"{command[0]} ended with status {done.returncode} on {self.lane}:\n"
                         + done.stderr[-1000:])
        return done.stdout


def runners(stack: ExitStack, build: Path, program: str) -> list[Runner]:
    if not shutil.which(program):
        raise servers.Unavailable(f"{program} is not installed")
    return [Runner(stack, build, lane) for lane in ("llvmpipe", "lavapipe")]


def compare(sides: Sequence[Runner], measure: Callable[[Runner], Measures],
            warms_up: bool = True) -> Iterator[Row]:
    runs = [[measure(side) for side in sides] for _ in range(warms_up + ROUNDS)][warms_up:]
    titles = runs[0][0].keys()
    if not titles or any(measures.keys() != titles for run in runs for measures in run):
        raise Failed("a program did not give its figures")
    for title in titles:
        yield Row(title, [run[0][title] for run in runs], "lavapipe",
                  [run[1][title] for run in runs])


def vkmark(build: Path) -> Iterator[Row]:
    def rates(side: Runner) -> Measures:
        output = side.run("vkmark", "--winsys", "headless", "-p", "mailbox", "-b", ":duration=0.5")
        scenes = re.findall(r"^\[(\w+)\] (\S*): FPS: (\d+)", output, re.MULTILINE)
        return {"vkmark, " + " ".join([scene, *re.findall(r"(?<!duration)=(\w+)", options)])
                + " (frames a second)": float(rate) for scene, options, rate in scenes}

    with ExitStack() as stack:
        yield from compare(runners(stack, build, "vkmark"), rates, warms_up=False)


def dxvk(build: Path) -> Iterator[Row]:
    def times(side: Runner) -> Measures:
        output = side.run("wine", "d3d11.exe", "11_0", str(DXVK_FRAMES))
        return {f"DXVK, {name.replace('_', ' ')} (ms)": int(microseconds) / 1000
                for name, microseconds in re.findall(r"^count (\w+)_us (\d+)", output, re.M)}

    with ExitStack() as stack:
        sides = runners(stack, build, "wine")
        windows = stack.enter_context(wine.start(stack.enter_context(servers.scratch_folder())))
        for side in sides:
            side.environment |= windows.install("d3d11", side.folder, dxvk=True)
        yield from compare(sides, times)


def ffmpeg(build: Path) -> Iterator[Row]:
    def milliseconds(side: Runner, frames: int) -> float:
        start = time.monotonic()
        side.run("ffmpeg", "-v", "error", "-init_hw_device", "vulkan=v", "-filter_hw_device", "v",
                 "-filter_complex", FFMPEG_CHAIN, "-frames:v", str(frames), "-f", "null", "-")
        return 1000 * (time.monotonic() - start)

    def times(side: Runner) -> Measures:
        one, many = milliseconds(side, 1), milliseconds(side, 1 + FFMPEG_FRAMES)
        return {"ffmpeg, a run of one frame (ms)": one,
                "ffmpeg, each further frame (ms)": (many - one) / FFMPEG_FRAMES}

    with ExitStack() as stack:
        yield from compare(runners(stack, build, "ffmpeg"), times)
