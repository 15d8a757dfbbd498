import json
import subprocess
import sys
from pathlib import Path

import pytest

import linebalance

TABLE = "task,time,predecessors,subset\na,4,,X\nb,3,a,X\nc,2,a,Y\nd,5,b c,Y\n"


@pytest.fixture
def table(cli):
    Path("line.csv").write_text(TABLE)
    return ["line.csv", "--cycle-time", 8]


def test_solve_prints_stations_with_load_and_idle_time(cli, table):
    rows = [row.split() for row in cli("solve", *table).stdout.splitlines()]
    assert ["1", "X", "7", "1", "100.0%", "a*,", "b*"] in rows


def test_a_saved_result_verifies_until_it_is_changed(cli, table):
    result = json.loads(cli("solve", *table, "--json").stdout)
    Path("result.json").write_text(json.dumps(result))
    assert json.loads(cli("verify", "result.json", "--json").stdout)["checked_bound"] == 2
    Path("result.json").write_text(json.dumps(result | {"stations": result["stations"][::-1]}))
    outcome = cli("verify", "result.json")
    assert outcome.exit_code == 1
    assert "before its predecessor" in outcome.stdout


def test_verify_names_every_rule_that_a_balance_breaks(cli, table):
    Path("balance.csv").write_text("station,task\n1,a\n1,b\n1,c\n")
    outcome = cli("verify", "balance.csv", "--line", *table)
    assert outcome.exit_code == 1
    assert all(words in outcome.stdout for words in ("'d' is in no station", "over the cycle time", "mixes"))


def test_info(cli):
    facts = json.loads(cli("info", "model400", "--json").stdout)
    assert (facts["n_tasks"], len(facts["subsets"]), len(facts["critical_path"])) == (211, 14, 50)
    assert "563.994" in cli("info", "model400").stdout


def test_compare_shows_an_infeasible_balance_as_such(cli, table):
    Path("mine.csv").write_text("station,task\n1,a\n1,b\n1,c\n2,d\n")
    outcome = cli("compare", *table, "--method", "rpw", "--balance", "mine.csv")
    assert outcome.exit_code == 1
    assert "mine.csv is infeasible" in outcome.stdout
    assert "station 1 mixes subsets 'X' and 'Y'" in outcome.stdout


@pytest.mark.parametrize(
    ("text", "words"),
    [(TABLE + "e,1,zz,X\n", "row 6: task 'e' has the unknown predecessor 'zz'"), (TABLE, "no cycle time")],
)
def test_bad_input_names_the_file_the_place_and_the_cause(cli, text, words):
    Path("bad.csv").write_text(text)
    outcome = cli("solve", "bad.csv")
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    assert "bad.csv" in outcome.stderr and words in outcome.stderr


def test_help_loads_no_heavy_library():
    heavy = "{'numpy', 'numba', 'pandas', 'ortools', 'scipy', 'matplotlib', 'openpyxl'}"
    code = f"import sys, linebalance.cli; print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def test_every_public_name_exists():
    assert all(getattr(linebalance, name).__name__ == name for name in linebalance.__all__)
