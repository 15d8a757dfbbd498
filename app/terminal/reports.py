"""What the commands print about a line, a result, a comparison and a check."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from linebalance.compare.verdict import standing
from linebalance.data.times import show
from linebalance.data.words import count, listing
from linebalance.terminal.output import console, say, show_table

if TYPE_CHECKING:
    from linebalance import Comparison, Line, Result, Verdict
    from linebalance.outputs.sections import Section


def _heading(line: Line) -> None:
    tasks = count(sum(not task.is_dummy for task in line.tasks), "task")
    say(
        f"{line.name}: {tasks}, {count(len(line.subsets), 'subset')}, cycle time {show(line.cycle_time)}",
        style="bold",
    )


def show_facts(facts: dict[str, Any]) -> None:
    say(facts["name"], style="bold")
    path = count(len(facts["critical_path"]), "task")
    rows = {
        "tasks": f"{facts['n_tasks']}"
        + (f", and {facts['n_dummies']} dummies" if facts["n_dummies"] else ""),
        "precedence arcs": facts["n_arcs"],
        "cycle time": facts["cycle_time"],
        "total work": facts["total_work"],
        "longest task": facts["longest_task"],
        "order strength": f"{facts['order_strength']:.3f}",
        "critical path": f"{facts['critical_path_time']}, through {path}",
        "bound from total work": f"{count(facts['work_bound'], 'station')} (checked)",
    }
    if facts["subsets"]:
        rows["bound from subsets' work"] = f"{count(facts['subset_bound'], 'station')} (checked)"
        rows["compatible subsets"] = (
            listing([" + ".join(pair) for pair in facts["compatible_subsets"]]) or "none"
        )
    say(*(f"  {name:<26}{value}" for name, value in rows.items()))
    say("", "How it was read", style="bold")
    say(*(f"  {name:<26}{value}" for name, value in facts["reading"].items()))
    if facts["subsets"]:
        show_table(
            ("subset", "tasks", "work"), ([str(cell) for cell in one.values()] for one in facts["subsets"])
        )


def show_result(result: Result, checked_bound: int) -> None:
    line, balance = result.line, result.balance
    _heading(line)
    rows = [
        (
            str(k + 1),
            ", ".join(balance.subsets_in(k)),
            show(load),
            show(line.cycle_time - load),
            ", ".join(tasks),
        )
        for k, (tasks, load) in enumerate(zip(result.stations, balance.loads))
    ]
    show_table(("station", "subset", "load", "idle", "tasks"), rows, left=(1, 4))
    say(f"Efficiency {result.efficiency:.2%}; slowest station {show(result.max_load)}.")
    say(standing(result.n_stations, result.lower_bound, checked_bound), style="bold")


def show_comparison(comparison: Comparison) -> None:
    _heading(comparison.line)
    formats = {"best": "d", "mean": ".1f", "worst": "d", "at_optimum": ".0%", "gap": "d", "efficiency": ".2%"}
    formats["seconds_to_best"] = ".3f"
    rows = []
    for record in comparison.records:
        cells = ["" if record[key] is None else format(record[key], form) for key, form in formats.items()]
        rows.append([record["method"], str(record["runs"] or ""), cells[0] or record["status"], *cells[1:]])
    show_table(("method", "runs", "best", "mean", "worst", "optimal", "gap", "efficiency", "s to best"), rows)
    say(*comparison.verdict)
    for row in comparison.rows:
        if row.problems:
            say("", f"{row.label} {'breaks these rules' if row.given else 'failed'}:")
            say(*(f"  - {problem}" for problem in row.problems))


def show_verdict(verdict: Verdict, explain: bool) -> None:
    outcome = "feasible" if verdict.feasible else "NOT feasible"
    say(f"The balance of {count(verdict.n_stations, 'station')} is {outcome}.")
    for problem in verdict.problems:
        say(f"  - {problem}")
    if verdict.ok:
        bound = max(verdict.claimed_bound, verdict.checked_bound)
        say(standing(verdict.n_stations, bound, verdict.checked_bound))
    else:
        say(f"The checked bound is {count(verdict.checked_bound, 'station')}.")
    if explain:
        say("", *verdict.explanation)


def show_sections(sections: Iterable[Section]) -> None:
    for section in sections:
        say(section.title, style="bold")
        for note in section.notes:
            say(textwrap.fill(note, min(110, console().width)))
        show_table(section.header, section.rows, section.left) if section.rows else say("")
