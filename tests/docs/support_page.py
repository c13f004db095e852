"""The extensions in docs/support.md are those of the table that the driver is generated from."""

import re
import sys
from pathlib import Path

root = Path(__file__).resolve().parents[2]
table = (root / "src/vk/extensions.def").read_text()
section = (root / "docs/support.md").read_text().split("## Extensions")[1].split("\n## ")[0]

offered = {"VK_" + name for name in re.findall(r"^EXTENSION\((\w+),", table, re.M)}
listed = set(re.findall(r"`(VK_\w+)`", section))
if not offered or offered != listed:
    sys.exit(f"not listed: {sorted(offered - listed)}; not offered: {sorted(listed - offered)}")
print("1 passed, 0 failed, 0 skipped")
