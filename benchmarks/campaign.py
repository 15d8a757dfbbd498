"""Measures what a campaign costs beside its runs: python benchmarks/campaign.py"""

import csv
import tempfile
from pathlib import Path

from measure import report, run_command

import linebalance


def bench(lines: Path, out: Path, *words: str) -> tuple[float, float]:
    return run_command("bench", str(lines), "--out", str(out), *words)


def multiply_rows(path: Path, times: int) -> None:
    """Repeat a campaign's rows under new names of lines."""
    with path.open(newline="") as file:
        header, *rows = csv.reader(file)
    with path.open("w", newline="") as file:
        csv.writer(file).writerows(
            [header, *([f"{row[0]}-{k}", *row[1:]] for k in range(times) for row in rows)]
        )


def main(folder: Path) -> None:
    for name, count, size in (("small", 40, 20), ("hard", 4, 300)):
        (folder / name).mkdir()
        for seed in range(count):
            linebalance.write(
                linebalance.generate(size, times="middle", seed=seed), folder / name / f"{seed}.json"
            )
    trivial = [f"--method=random,restarts={count}" for count in range(1, 6)]
    bench(folder / "small", folder / "warm", *trivial, "--runs=1")
    seconds, before = bench(folder / "small", folder / "a", *trivial, "--runs=10", "--jobs=1")
    report("a run of 2,000 trivial ones, everything included", seconds / 2, 20, "ms")
    _, after = bench(folder / "small", folder / "b", *trivial, "--runs=50", "--jobs=1")
    report(f"memory at 10,000 runs against {before:.0f} MB at 2,000", after / before, 1.2, "times")
    multiply_rows(folder / "a" / "runs.csv", 50)
    report("the report on 100,000 rows", run_command("bench", "--out", str(folder / "a"))[0], 30)
    limited = ["--method=random", "--runs=10", "--time-limit=2"]
    one, two = (bench(folder / "hard", folder / f"j{jobs}", *limited, f"--jobs={jobs}")[0] for jobs in (1, 2))
    report(f"two jobs against one's {one:.0f} s", one / two, 1.8, "times", at_least=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
