"""Compares the conformance suite's results with the known failures, and prints them."""

import fnmatch
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path

from lib.deqp import NOT_RUN, PASSING, PREFIX, Result

Results = Mapping[str, Sequence[Result]]

LANES_LINE = "# lanes:"


def failed(result: Result) -> bool:
    return result.status not in PASSING | NOT_RUN


class KnownFailures:
    """Each file holds `# cause` comments, each followed by its glob patterns.

    A comment line `# lanes: virgl r600` limits the patterns after it to those lanes.
    """

    def __init__(self, folder: Path, lane: str) -> None:
        self.patterns: list[tuple[re.Pattern[str], str]] = []
        for path in sorted(folder.glob("*.txt")):
            self.read(path, lane)

    def read(self, path: Path, lane: str) -> None:
        cause, applies, in_comment = "", True, False
        for line in map(str.strip, path.read_text().splitlines()):
            if line.startswith("#") and not in_comment:
                cause, applies = "", True
            in_comment = line.startswith("#")
            if line.startswith(LANES_LINE):
                applies = lane in line.removeprefix(LANES_LINE).split()
            elif in_comment:
                cause = f"{cause} {line.lstrip('# ')}".strip()
            elif line and not cause:
                raise ValueError(f"{path}: {line} has no cause")
            elif line and applies:
                glob = fnmatch.translate(line.removeprefix(PREFIX))
                self.patterns.append((re.compile(glob), cause))

    def cause(self, result: Result) -> str | None:
        return next((cause for glob, cause in self.patterns if glob.match(result.case)), None)


def table_row(name: str, results: Sequence[Result], known: KnownFailures) -> list[str]:
    passed = sum(result.status in PASSING for result in results)
    failures = [result for result in results if failed(result)]
    expected = sum(known.cause(result) is not None for result in failures)
    fatal = sum(result.status in ("Crash", "Timeout") for result in failures)
    run = passed + len(failures)
    counts = (run, passed, len(failures), expected, fatal, len(results) - run)
    return [name, *map(str, counts), f"{passed / run:.2%}" if run else "-"]


def print_table(groups: Results, everything: Sequence[Result], known: KnownFailures,
                blind: bool) -> None:
    rows = [["Group", "Run", "Ran cleanly" if blind else "Passed", "Failed", "Known",
             "Crashed or hung", "Not supported", "Rate"]]
    rows += [table_row(name, results, known) for name, results in groups.items()]
    rows.append(table_row("all", everything, known))
    widths = [max(map(len, column)) for column in zip(*rows)]
    rows.insert(1, ["-" * width for width in widths])
    for name, *cells in rows:
        numbers = (cell.rjust(width) for cell, width in zip(cells, widths[1:]))
        print("|", " | ".join([name.ljust(widths[0]), *numbers]), "|")


def print_kinds(title: str, kinds: Mapping[str, Sequence[Result]], examples: int) -> None:
    if kinds:
        print(f"\n{title}")
    for kind, results in sorted(kinds.items(), key=lambda item: -len(item[1])):
        print(f"{len(results):6}  {kind}")
        step = max(1, len(results) // max(examples, 1))
        for result in results[::step][:examples]:
            print(f"          {result.case}")


def report(groups: Results, known: KnownFailures, examples: int, blind: bool) -> bool:
    """Returns whether something ran and every failure is a known one."""
    everything = [result for results in groups.values() for result in results]
    expected: dict[str, list[Result]] = defaultdict(list)
    unexpected: dict[str, list[Result]] = defaultdict(list)
    for result in filter(failed, everything):
        if cause := known.cause(result):
            expected[cause].append(result)
        else:
            # Numbers differ from case to case, but not those of source lines.
            message = re.sub(r"(?<![:\w])-?\d[\w.]*", "N", result.message)[:240]
            unexpected[f"{result.status}: {message}"].append(result)

    print_kinds("Known failures", expected, 0)
    print_kinds("New failures", unexpected, examples)
    if not blind:
        mended: dict[str, list[Result]] = defaultdict(list)
        for result in everything:
            if result.status in PASSING and (cause := known.cause(result)):
                mended[cause].append(result)
        print_kinds("Listed as known failures, but passing", mended, len(everything))
    print()
    print_table(groups, everything, known, blind)
    return not unexpected and any(result.status not in NOT_RUN for result in everything)
