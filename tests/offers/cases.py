"""Runs checks of what the device offers on other lanes, and counts them."""

import json
import os
import subprocess
import sys
from collections import Counter
from pathlib import Path

from lib import lanes, servers

BUILD = Path(os.environ["BUILD"])
HERE = Path(__file__).parent


def output_on(lane, *command, **settings):
    with lanes.enter(lane, BUILD, False) as environment:
        done = subprocess.run(command, env=environment | settings, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout + done.stderr


def offers_on(lane, **settings):
    output = output_on(lane, sys.executable, HERE / "describe.py", **settings)
    return json.loads(output.splitlines()[0])


def run(check, cases):
    """`check` yields a line for each fault of a case."""
    tally = Counter()
    for case in cases:
        try:
            faults = list(check(case))
        except servers.Unavailable as cause:
            print(f"SKIP {check.__name__}.{case}: {cause}")
            tally["skipped"] += 1
            continue
        for fault in faults:
            print(f"FAIL {check.__name__}.{case}: {fault}")
        tally["failed" if faults else "passed"] += 1
    print(f"{tally['passed']} passed, {tally['failed']} failed, {tally['skipped']} skipped")
    sys.exit(bool(tally["failed"]))
