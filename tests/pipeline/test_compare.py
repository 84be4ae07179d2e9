"""Did I get the same?"""

import json

import pytest

from storagelab import InputError
from storagelab.core.files import write_results
from storagelab.pipeline.compare import accept, compare, differences, summarise


def save(root, verdict="consistent", value=10.0, table="name,x\na,1\nb,5\n", seconds=1):
    files = {
        "verdicts.json": json.dumps([{"id": "cost", "verdict": verdict, "value": [value, 0]}]),
        "metrics.json": json.dumps({"saving": 3}),
        "precision.json": json.dumps({"value of cost": [0.1, 0]}),
        "costs.csv": table,
        "running_time.csv": f"seconds\n{seconds}\n",
    }
    write_results(root / "figures/study", {name: text.encode() for name, text in files.items()})


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"value": 10.05, "seconds": 9}, "All 4 results equal"),
        ({"value": 10.2}, "value of cost: 10.2, not 10 ± 0.1"),
        ({"verdict": "differs"}, "verdict on cost: differs, not consistent"),
        ({"table": "name,x\na,1\nb,7\n"}, "costs.csv: a column's mean is"),
        ({"table": "name,x\na,1\nb,5.001\n"}, "costs.csv: a column's mean is"),
        ({"table": "name,x\nb,5\na,1\n"}, "costs.csv: a column's mean is"),
        ({"table": "name,x,y\na,1,1\nb,5,1\n"}, "costs.csv: has another shape"),
    ],
)
def test_a_difference_is_named(tmp_path, change, said):
    save(tmp_path)
    accept(tmp_path, "laptop")
    save(tmp_path, **change)
    assert said in compare(tmp_path, "laptop")
    assert said.split(": ")[-1] in (tmp_path / "build/comparison.md").read_text(encoding="utf-8")


def test_nothing_passes_for_equal_by_being_absent(tmp_path):
    with pytest.raises(InputError, match="no results"):
        compare(tmp_path, "laptop")
    save(tmp_path)
    assert "no reference" in compare(tmp_path, "laptop")
    accept(tmp_path, "laptop")
    (tmp_path / "figures/study/costs.csv").unlink()
    assert "costs.csv: missing" in compare(tmp_path, "laptop")


def test_the_reference_is_that_of_the_committed_figures(committed):
    reference = json.loads((committed / "data/reference/paper.json").read_bytes())
    rows = differences(reference, summarise(committed))
    assert rows[rows.difference != ""].empty, "run `storagelab compare --accept`, and stage it"
