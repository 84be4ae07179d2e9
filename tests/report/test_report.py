import json
from unittest.mock import Mock

import pandas as pd
import pytest

from storagelab import InputError, read_feeder
from storagelab.pipeline import gallery
from storagelab.pipeline.scorecard import Scorecard
from storagelab.report import slider
from storagelab.report.claims import Claim
from storagelab.report.columns import with_units, without_unit
from storagelab.report.diagrams import feeder_layout
from storagelab.report.files import WIDGET
from storagelab.report.findings import Finding
from storagelab.report.results import Report, png_bytes
from storagelab.report.style import mark_published, panels
from storagelab.report.text import markdown_table, number


def claim(inputs, test, published, precision=None):
    return Claim(
        id="x",
        source="s",
        claim="c",
        inputs=inputs,
        test=test,
        published=published,
        precision=precision,
        headline=True,
    )


@pytest.mark.parametrize(
    ("rule", "passing", "failing", "verdicts"),
    [
        (claim("same", "equal", 2.5, 0.1), 2.549, 2.551, ("reproduced", "differs")),
        (claim("printed", "equal", [1, 2], 1), [1, 2], [1, 3], ("", "erratum")),
        (claim("calibrated", "equal", 70, 1), 70.2, 71, ("untested", "differs")),
        (claim("stand-in", "near", -100), -114, -116, ("consistent", "differs")),
        (claim("stand-in", "within", [0, 2]), [0, 2], [0, 2.1], ("consistent", "differs")),
        (claim("stand-in", "below", 1), 0.9, 1, ("consistent", "differs")),
        (claim("stand-in", "above", 1), 1.1, 1, ("consistent", "differs")),
        (claim("stand-in", "holds", "yes"), True, False, ("consistent", "differs")),
    ],
)
def test_verdicts_follow_the_rules(rule, passing, failing, verdicts):
    assert (
        tuple(rule.weigh(Finding(x, consequence="So.")).verdict for x in (passing, failing))
        == verdicts
    )


def test_a_value_that_the_test_cannot_take_is_refused():
    rule = claim("stand-in", "near", 100)
    assert "unknown" in rule.weigh(Finding(50)).note
    with pytest.raises(InputError, match="nan"):
        rule.weigh(Finding(float("nan")))
    with pytest.raises(InputError, match="True or False"):
        claim("stand-in", "holds", "yes").weigh(Finding(0.3))


@pytest.fixture
def report(tmp_path):
    folder = tmp_path / "data/published/01_x"
    folder.mkdir(parents=True)
    (folder / "claims.yaml").write_text(
        "- "
        "{id: a, source: s, claim: c, inputs: stand-in, test: near, published: 10, headline: true}"
    )
    (folder / "exhibits.csv").write_text(
        "work,item,title,treatment,file,note\nW,Fig. 1,t,regenerated,fig_1_x,\n"
    )
    return Report("01_x", tmp_path, "smoke")


def drawing(published=None):
    figure, axes = panels(height=1)
    axes.plot([0, 1])
    axes.set(xlim=(0, 1), ylim=(0, 1))
    if published:
        mark_published(axes, y=published)
    return figure


def test_an_incomplete_notebook_writes_nothing(report):
    report.table(pd.Series([1], name="a"), "table_2_y", "")
    with pytest.raises(
        InputError, match=r"(?s)a was not judged.*fig_1_x .* not made.*table_2_y was"
    ):
        report.finish()
    assert not (report.root / "figures").exists()
    assert Scorecard.collect(report.root).not_judged.endswith(r"been run here yet: 01\_x.")
    assert "Run notebook 01 to make it." in gallery.page(report.root)


def test_results_reach_the_scorecard(report):
    report.figure(drawing(), "fig_1_x", pd.Series([1.5], name="load"), "A line.", units="kW")
    report.claim("a", 13, evidence="fig_1_x")
    report.finish()
    assert (report.root / "figures/01_x/fig_1_x.csv").read_text() == "load [kW]\n1.5\n"
    row = "| [c](01_x/fig_1_x.png) | 10 | 13 | **differs** (test: within 15%) | The cause is"
    assert row in Scorecard.collect(report.root).pages("smoke")["SCORECARD.md"]
    assert "*Differs:* c (published 10; here 13, ratio 1.3)" in gallery.page(report.root)


@pytest.mark.parametrize(
    ("data", "options", "says"),
    [(pd.Series([1]), {}, True), (pd.Series([1]), {"stand_in": False}, False), (None, {}, False)],
)
def test_a_figure_on_stand_in_data_says_so(report, data, options, says):
    report.figure(figure := drawing(), "fig_1_x", data, "", **options)
    assert [text.get_text() for text in figure.texts] == (["Stand-in data"] if says else [])


def test_units_go_to_columns_of_numbers_and_claims_do_not_see_them():
    table = pd.DataFrame({"kind": ["a"], "cost": [1], "n": [2]}, pd.Index([7], name="bus"))
    assert list(with_units(table, "$")) == ["bus", "kind", "cost [$]", "n [$]"]
    names = list(with_units(table, {"c*|kind": "$/kWh", "bus": "", "*": "count"}))
    assert names == ["bus", "kind", "cost [$/kWh]", "n [count]"]
    assert list(map(without_unit, names)) == ["bus", *table]


def test_own_data_makes_no_claim_about_the_paper(report):
    report.own_data()
    report.figure(drawing(published=0.3), "fig_1_x", None, "A line." + report.versus("As printed."))
    report.claim("a", 10)
    report.finish()
    folder = report.root / "figures/01_x"
    assert json.loads((folder / "verdicts.json").read_text()) == []
    assert "As printed" not in (folder / "README.md").read_text()
    assert (folder / "fig_1_x.png").read_bytes() == png_bytes(drawing()) != png_bytes(drawing(0.3))
    assert "not run on the main case: 01" in Scorecard.collect(report.root).not_judged


def test_a_run_by_hand_links_to_its_own_evidence(report, monkeypatch):
    monkeypatch.setattr("storagelab.report.results.display", display := Mock())
    monkeypatch.setattr("storagelab.report.results.made_by_pipeline", lambda folder: True)
    by_hand = Report("01_x", report.root, "smoke")
    by_hand.figure(drawing(), "fig_1_x", None, "A line.")
    by_hand.claim("a", 13, evidence="fig_1_x")
    by_hand.verdicts()
    by_hand.finish()
    closing = display.return_value.update.call_args.args[0].data
    assert "(../build/experiments/01_x/fig_1_x.png)" in closing
    assert (report.root / "build/experiments/01_x/fig_1_x.png").exists()


def test_a_slider_redraws_a_picture_that_is_no_widget(monkeypatch):
    display, controls, make = Mock(), [], slider.ipywidgets.SelectionSlider
    monkeypatch.setattr(slider, "display", display)
    monkeypatch.setattr(make, "_repr_mimebundle_", lambda x: controls.append(x) or {WIDGET: {}})
    slider.slider(drawing, "level", [0.2, 0.4], 0.2)
    (control,), (picture,) = (call.args for call in display.call_args_list)
    assert set(control) == {WIDGET, "text/markdown"}
    assert picture.data == png_bytes(drawing(0.2))
    controls[0].index = 1
    assert display.return_value.update.call_args.args[0].data == png_bytes(drawing(0.4))


def test_text_stays_text_in_a_table():
    table = markdown_table(pd.DataFrame({"a|b": ["<b>$x$</b>\n*y*"], "kw": [1234.5678]}))
    assert table.splitlines()[::2] == [r"| a\|b | kw |", r"| \<b\>\$x\$\</b\> \*y\* | 1,235 |"]
    assert [number(x) for x in (0.123456, -0.0, True, None)] == ["0.1235", "0", "yes", ""]


@pytest.mark.parametrize("name", ["case33", "case69"])
def test_no_line_of_a_drawn_feeder_runs_through_another_bus(name):
    feeder = read_feeder(name)
    xy = feeder_layout(feeder).astype(int)
    buses = set(map(tuple, xy))
    assert len(buses) == len(xy)
    for bus in feeder.order[1:]:
        (x, a), (_, b) = xy[feeder.parent[bus]], xy[bus]
        assert buses & {(x, y) for y in range(min(a, b), max(a, b) + 1)} == {(x, a)}
