"""Drives deqp-vk: lists its cases, and runs them whatever crashes or hangs."""

import fcntl
import os
import re
import select
import subprocess
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from lib import servers
from lib.servers import Environment

PREFIX = "dEQP-VK."
# "Unchecked": on a lane that draws nothing, the case ended with no fault but a wrong result.
PASSING = {"Pass", "QualityWarning", "CompatibilityWarning", "Unchecked"}
NOT_RUN = {"NotSupported", "Waiver"}

CASE_LINE = re.compile(r"Test case 'dEQP-VK\.(\S+)'\.\.$")
RESULT_LINE = re.compile(
    r"  (Pass|Fail|QualityWarning|CompatibilityWarning|NotSupported|ResourceError|InternalError"
    r"|Crash|Timeout|Waiver|DeviceLost) \((.*?)\)?$")


class SuiteError(Exception):
    """The suite itself cannot run."""


@dataclass
class Result:
    case: str
    status: str
    message: str


def read_lines(process: subprocess.Popen[bytes], silence_seconds: float) -> Iterator[str]:
    """Yields the process's output until it ends. Raises TimeoutError when it falls silent."""
    assert process.stdout
    pending = b""
    while True:
        if not select.select([process.stdout], [], [], silence_seconds)[0]:
            raise TimeoutError
        if not (data := os.read(process.stdout.fileno(), 1 << 16)):
            return
        *lines, pending = (pending + data).split(b"\n")
        yield from (line.decode(errors="replace") for line in lines)


def conclude(case: str, status: str, message: str, said: Sequence[str],
             blind: bool = False) -> Result:
    """Adds what the driver said during the case. A GL error fails a case that passed."""
    gl_errors = [line for line in said if line.startswith("vkongl: GL error")]
    only_notes = all(line.startswith("vkongl: GL: ") for line in said)
    if blind and status == "Fail" and only_notes and "VK_ERROR" not in message:
        status = "Unchecked"
    if gl_errors and status in PASSING:
        return Result(case, "GLError", gl_errors[0])
    if said and status not in PASSING | NOT_RUN:
        message += f" [{said[0]}]"
    return Result(case, status, message)


class Suite:
    def __init__(self, binary: Path, environment: Environment, silence_seconds: float) -> None:
        self.binary = binary.resolve()
        self.environment = environment
        self.silence_seconds = silence_seconds
        self.device_id = 1
        self.stopping = False

    def start(self, log: Path, *options: str) -> subprocess.Popen[bytes]:
        return subprocess.Popen(
            [str(self.binary), f"--deqp-log-filename={log}", "--deqp-shadercache=disable",
             f"--deqp-vk-device-id={self.device_id}", *options],
            cwd=self.binary.parent, env=self.environment, stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE, stderr=subprocess.STDOUT)

    def choose_device(self, name: str) -> str:
        """Picks the device whose name starts with `name`, and returns its whole name."""
        said = b""
        with servers.scratch_folder() as folder:
            for self.device_id in (1, 2):
                log = folder / f"{self.device_id}.qpa"
                output = self.start(log, f"--deqp-case={PREFIX}info.build").communicate()[0]
                said = said or output
                text = log.read_text(errors="replace") if log.exists() else ""
                if found := re.search(rf'#sessionInfo deviceName "?({name}[^"\n]*)', text):
                    return found[1]
        raise SuiteError(f"the suite finds no {name} device:\n{said.decode(errors='replace')}")

    def list_cases(self, group: str) -> list[str]:
        with self.start(Path(os.devnull), "--deqp-runmode=stdout-caselist",
                        f"--deqp-case={PREFIX}{group}.*") as process:
            mark = f"TEST: {PREFIX}"
            cases = [line.removeprefix(mark) for line in read_lines(process, 3600)
                     if line.startswith(mark)]
        if process.returncode:
            raise SuiteError(f"listing {group} ended with status {process.returncode}")
        return cases

    def cases(self, group: str) -> list[str]:
        """Listing is slow, so each group's list is kept beside the binary."""
        folder = self.binary.parent / "case-lists"
        if not os.access(self.binary.parent, os.W_OK):
            return self.list_cases(group)
        folder.mkdir(exist_ok=True)
        stamp = str(self.binary.stat().st_mtime_ns)
        with (folder / f"{group}.txt").open("a+") as cache:
            fcntl.flock(cache, fcntl.LOCK_EX)
            cache.seek(0)
            *cases, last = cache.read().split("\n")
            if last != stamp:
                cases = self.list_cases(group)
                cache.truncate(0)
                cache.write("\n".join([*cases, stamp]))
        return cases

    def watch(self, process: subprocess.Popen[bytes], pending: Sequence[str]) -> Iterator[Result]:
        """Yields a result for each case that starts, and at least one."""
        case, any_started, last_line, ending = "", False, "", "Crash"
        said: list[str] = []
        try:
            for line in read_lines(process, self.silence_seconds):
                if self.stopping:
                    return
                if started := CASE_LINE.search(line):
                    case, any_started, last_line, said = started[1], True, "", []
                elif case and (ended := RESULT_LINE.search(line)):
                    yield conclude(case, ended[1], ended[2], said,
                                   "VKONGL_TEST_BLIND" in self.environment)
                    case = ""
                elif line.startswith("vkongl: "):
                    said.append(line)
                elif line.strip():
                    last_line = line.strip()
        except TimeoutError:
            ending = "Timeout"
            process.kill()
        status = process.wait()
        if "watchdog" in last_line.lower():
            ending = "Timeout"
        if case or not any_started and status:
            yield conclude(case or pending[0], ending, f"status {status} {last_line}", said)
        elif not any_started:
            yield from (Result(name, "Missing", "the suite has no such case") for name in pending)
        elif status not in (0, 1):
            yield Result(f"{pending[0]}.exit", ending, f"status {status} between cases {last_line}")

    def run(self, cases: Sequence[str], log: Path | None) -> Iterator[Result]:
        """Runs the cases in one process, and in a new one after each that ends it."""
        pending = dict.fromkeys(cases)
        logging = [] if log else ["--deqp-log-images=disable", "--deqp-log-flush=disable",
                                  "--deqp-log-shader-sources=disable",
                                  "--deqp-log-decompiled-spirv=disable"]
        with servers.scratch_folder() as folder:
            while pending and not self.stopping:
                (folder / "list").write_text("".join(f"{PREFIX}{case}\n" for case in pending))
                path = log / f"{next(iter(pending))[-200:]}.qpa" if log else Path(os.devnull)
                with self.start(path, f"--deqp-caselist-file={folder / 'list'}",
                                "--deqp-watchdog=enable", *logging) as process:
                    try:
                        for result in self.watch(process, list(pending)):
                            pending.pop(result.case, None)
                            yield result
                    finally:
                        process.kill()
