"""Runs CTest on each lane asked for, and adds up the cases of every test program."""

import argparse
import os
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree

from lib import lanes, servers

Tally = Counter[str]

CLOSING_LINE = re.compile(r"^(\d+) passed, (\d+) failed(?:, (\d+) skipped)?$", re.MULTILINE)
CHECK_LINE = re.compile(r"^\d+%: Checks: (\d+), Failures: (\d+), Errors: (\d+)$", re.MULTILINE)
SKIP_LINE = re.compile(r"^SKIP.*$", re.MULTILINE)


def describe(tally: Tally) -> str:
    return f"{tally['passed']} passed, {tally['failed']} failed, {tally['skipped']} skipped"


def count_cases(output: str, status: str) -> Tally:
    """Reads one program's own count. A program that gives none is one case."""
    tally = Tally()
    if closing := CLOSING_LINE.findall(output):
        tally.update(dict(zip(("passed", "failed", "skipped"), (int(n or 0) for n in closing[-1]))))
    elif summary := CHECK_LINE.findall(output):
        run, failures, errors = map(int, summary[-1])
        tally.update(passed=run - failures - errors, failed=failures + errors)
    elif status != "fail":
        tally["passed" if status == "run" else "skipped"] = 1
    if status == "fail":
        tally["failed"] = max(tally["failed"], 1)
    return tally


def read_report(report: Path) -> Tally:
    tally = Tally()
    for program in ElementTree.parse(report).iter("testcase"):
        output = program.findtext("system-out", "")
        tally.update(count_cases(output, program.get("status", "fail")))
        for skip in SKIP_LINE.findall(output):
            print(f"{program.get('name')}: {skip}")
    return tally


def checking_variables(validate: bool) -> servers.Environment:
    """What makes faults show: GL's errors, the validation layer and the sanitizers."""
    suppressions = lanes.ROOT / ".ci" / "suppressions"
    variables = {
        "VKONGL_DEBUG": "gl",
        "UBSAN_OPTIONS": "print_stacktrace=1",
        "LSAN_OPTIONS": f"suppressions={suppressions / 'leak.txt'}:print_suppressions=0",
        "TSAN_OPTIONS": f"suppressions={suppressions / 'thread.txt'}:halt_on_error=1",
    }
    if validate:
        if not list(Path("/usr/share/vulkan/explicit_layer.d").glob("*khronos_validation.json")):
            raise servers.Unavailable("the validation layer is not installed")
        variables["VKONGL_TEST_VALIDATE"] = "1"
    return variables


def run_lane(lane: str, options: argparse.Namespace) -> Tally:
    print(f"== Lane {lane}", flush=True)
    excluded = "fuzz" if lane == "llvmpipe" else "fuzz|no-gl|any-lane"
    chosen = ["-L", "large"] if options.large else ["--label-exclude", f"{excluded}|large"]
    if lanes.LANES[lane].shim:
        chosen += ["--tests-regex", "^(driver|threads)$"]  # the others all look at pictures
    with servers.scratch_folder() as folder, lanes.enter(lane, options.build, True) as environment:
        report = folder / "report.xml"
        status = subprocess.call(
            ["ctest", "--test-dir", options.build, "--parallel", str(options.jobs),
             "--output-on-failure", "--output-junit", report, "--no-tests=error",
             "--timeout", "900", "--test-output-size-passed", "1000000",
             "--test-output-size-failed", "10000000",
             *(chosen if "-L" not in options.ctest else []), *options.ctest],
            env=environment | checking_variables(options.validate), stdin=subprocess.DEVNULL)
        tally = read_report(report) if report.exists() else Tally()
    if status:
        tally["failed"] = max(tally["failed"], 1)
    return tally


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/test", description=__doc__)
    parser.add_argument("--build", type=Path, required=True)
    parser.add_argument("--lane", action="append", choices=lanes.LANES)
    parser.add_argument("--validate", action="store_true")
    parser.add_argument("--large", action="store_true")
    parser.add_argument("--jobs", type=int, default=len(os.sched_getaffinity(0)))
    parser.add_argument("ctest", nargs="*")
    options = parser.parse_args()

    servers.unwind_on_termination()
    total = Tally()
    for lane in options.lane or ["llvmpipe"]:
        try:
            total.update(run_lane(lane, options))
        except servers.Unavailable as cause:
            print(f"Cannot run the lane {lane}: {cause}.")
            total["failed"] += 1
    print(describe(total))
    return 1 if total["failed"] else 0


if __name__ == "__main__":
    sys.exit(main())
