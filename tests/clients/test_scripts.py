"""The scripts whose verdicts everything else relies on."""

import subprocess
import sys

import pytest
from lib import lanes, suite

# Stands in for deqp-vk. A case's name says how it behaves.
FAKE_SUITE = """
import os, sys, time
options = dict(argument[7:].split("=", 1) for argument in sys.argv[1:])
cases = ["g.crashes_not", "g.dies", "g.fails", "g.hangs", "g.passes"]
cases += [f"many.{'passes' if i % 10 == 0 else 'unsupported'}_{i}" for i in range(400)]
if options.get("runmode"):
    print("".join(f"TEST: dEQP-VK.{case}\\n" for case in cases))
elif "case" in options:
    open(options["log-filename"], "w").write("#sessionInfo deviceName vkongl fake\\n")
else:
    for case in open(options["caselist-file"]).read().split():
        print(f"\\nTest case '{case}'..", flush=True)
        if "dies" in case:
            os.abort()
        time.sleep(60 if "hangs" in case else 0)
        status = "Pass" if "passes" in case else "Fail" if "fails" in case else "NotSupported"
        print(f"  {status} (said so)", flush=True)
"""


@pytest.fixture
def cts(build, tmp_path):
    fake = tmp_path / "deqp-vk"
    fake.write_text(f"#!{sys.executable}\n{FAKE_SUITE}")
    fake.chmod(0o755)

    def run(*arguments):
        status = subprocess.call([lanes.ROOT / "scripts" / "cts", fake, "--build", build,
                                  "--output", tmp_path, "--timeout", "5", *arguments])
        rows = (line.split("\t") for line in (tmp_path / "results.tsv").read_text().splitlines())
        return status, {case: outcome for case, outcome, _ in rows}
    return run


def test_cts_goes_on_after_a_crash_and_a_hang(cts):
    assert cts("g") == (1, {"g.dies": "Crash", "g.fails": "Fail", "g.hangs": "Timeout",
                            "g.passes": "Pass"})


def test_cts_samples_by_seed_until_enough_have_run(cts):
    status, first = cts("many", "--run", "10", "--seed", "1")
    assert status == 0
    assert list(first.values()).count("Pass") >= 10 and len(first) < 400
    assert cts("many", "--run", "10", "--seed", "1")[1] == first
    assert cts("many", "--run", "10", "--seed", "2")[1] != first


def test_cts_fails_when_nothing_ran(cts):
    assert cts("many.unsupported_1") == (1, {"many.unsupported_1": "NotSupported"})


@pytest.mark.parametrize("output, status, expected", [
    ("3 passed, 1 failed, 2 skipped\n", "fail", (3, 1, 2)),
    ("3 passed, 0 failed\nSegmentation fault\n", "fail", (3, 1, 0)),
    ("75%: Checks: 4, Failures: 0, Errors: 1\n", "fail", (3, 1, 0)),
    ("", "run", (1, 0, 0)),
    ("", "fail", (0, 1, 0)),
    ("", "notrun", (0, 0, 1)),
])
def test_cases_are_counted(output, status, expected):
    tally = suite.count_cases(output, status)
    assert (tally["passed"], tally["failed"], tally["skipped"]) == expected
