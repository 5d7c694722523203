"""Prints `N passed, N failed, N skipped` for the test cases in Meson's JSON logs."""

import json
import sys
from collections import Counter
from pathlib import Path


def count_program(result: str, output: str) -> Counter[str]:
    """Counts one program's TAP lines. A crash or a leak fails it without printing one."""
    counts: Counter[str] = Counter()
    for line in output.splitlines():
        if line.startswith("ok "):
            counts["skipped" if "# SKIP" in line else "passed"] += 1
        elif line.startswith("not ok "):
            counts["failed"] += 1
    if result not in ("OK", "SKIP"):
        counts["failed"] = max(counts["failed"], 1)
    elif not counts:
        counts["passed" if result == "OK" else "skipped"] = 1
    return counts


def main(logs: list[str]) -> None:
    total: Counter[str] = Counter()
    for log in logs:
        for line in Path(log).read_text(encoding="utf-8").splitlines():
            program = json.loads(line)
            total += count_program(program["result"], program.get("stdout") or "")
    print(f"{total['passed']} passed, {total['failed']} failed, {total['skipped']} skipped")


if __name__ == "__main__":
    main(sys.argv[1:])
