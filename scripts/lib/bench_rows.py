"""The rows of the benchmark's table."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

HEADER = "| Measure | vkongl | Beside | Theirs | Ratio | Target |\n|---|--:|---|--:|--:|---|"

Rounds = Sequence[float]


class Failed(Exception):
    """A program that is being measured went wrong."""


def skipped(part: str, reason: Exception) -> str:
    return f"| {part}: skipped, as {reason} | | | | | |"


@dataclass
class Row:
    measure: str
    ours: Rounds
    peer: str
    theirs: Rounds
    at_most: float | None = None
    at_least: float | None = None

    def __str__(self) -> str:
        # A machine's speed drifts, so each round is compared with its own neighbour.
        ratio = median(ours / theirs for ours, theirs in zip(self.ours, self.theirs))
        target = ""
        if self.at_most is not None:
            target = f"at most {self.at_most:g}" + (": **missed**" if ratio > self.at_most else "")
        if self.at_least is not None:
            target = f"at least {self.at_least:g}" + (": **missed**" * (ratio < self.at_least))
        return (f"| {self.measure} | {median(self.ours):,.1f} | {self.peer} "
                f"| {median(self.theirs):,.1f} | {ratio:.2f} | {target} |")
