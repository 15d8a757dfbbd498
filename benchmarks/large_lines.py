"""Measures `auto` on generated lines of 10,000 tasks: python benchmarks/large_lines.py"""

import json
import tempfile
from pathlib import Path

from measure import report, run_command

import linebalance

LIMIT = 10


def main(folder: Path) -> None:
    run_command("solve", "model400")
    source, out = folder / "line.json", folder / "result.json"
    for times, subsets in (("bottom", 0), ("middle", 0), ("bimodal", 40)):
        linebalance.write(linebalance.generate(10_000, times=times, n_subsets=subsets), source)
        _, megabytes = run_command("solve", str(source), f"--time-limit={LIMIT}", f"--out={out}")
        result = json.loads(out.read_text())
        what = f"{times}, {subsets} subsets: {result['n_stations']} stations, bound {result['lower_bound']}"
        report(what, result["seconds"], 1.1 * LIMIT + 0.2)
        report("  its memory", megabytes, 2000, "MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
