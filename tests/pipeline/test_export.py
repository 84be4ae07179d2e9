"""Finding a figure by its name, and taking it as files for a paper."""

import shutil
import subprocess

import pandas as pd
import pytest
from PIL import Image

from storagelab import InputError
from storagelab.cli import main
from storagelab.pipeline.gallery import exhibits, find
from storagelab.report.files import csv_bytes, read_table
from storagelab.report.latex import latex_table
from tests import ROOT
from tests.scratch import edit
from tests.toy import SEEDED, toy_copy, write_notebook

LISTED = exhibits(ROOT)


@pytest.mark.parametrize(
    ("typed", "stem"),
    [
        ("Sevgen Fig. 2.12", "sevgen_2021_fig_2.12"),
        ("SEVGEN (2021), figure 2-12", "sevgen_2021_fig_2.12"),
        ("sevgen tab 2.1", "sevgen_2021_table_2.1"),
        ("goncalves et al. 2016 Fig 9", "goncalves_2016_fig_9"),
        ("Korjani Fig. 4", "korjani_2017_fig_4"),
        ("costa table b25", "costa_2015_table_b-25"),
    ],
)
def test_case_accents_and_punctuation_do_not_matter(typed, stem):
    assert find(typed, LISTED).stem == stem


def test_every_name_finds_its_own_exhibit():
    assert [find(exhibit.name, LISTED) for exhibit in LISTED] == LISTED


@pytest.mark.parametrize("typed", ["Sevgn Fig. 2.12", "Fig. 2.12", "Sevgen Table 2.12"])
def test_a_miss_lists_the_nearest_names(typed):
    with pytest.raises(InputError, match=r"(?s)The nearest are:.*Sevgen Fig\. 2\.12: "):
        find(typed, LISTED)


AWKWARD = pd.DataFrame(
    {"": ["=a_b & 5%", "[x] {y} #1 ~^\\"], "cost [$/kWh]": [-1234.5, None], "Δq ≤ η": ["NA", "€"]}
)


def test_a_table_keeps_its_text_on_the_way_to_latex(tmp_path):
    (tmp_path / "t.csv").write_bytes(csv_bytes(AWKWARD))
    lines = latex_table(read_table(tmp_path / "t.csv"), "50% of $1", "t").splitlines()
    assert r"  \caption{50\% of \$1}" in lines
    assert r"    =a\_b \& 5\% & $-$1,234 & NA \\" in lines


def test_a_head_is_as_narrow_as_its_cells_and_keeps_its_unit_whole():
    table = pd.DataFrame({"battery energy (kWh, summed)": [1], "span": ["-2 to -1, not 3-4"]})
    text = latex_table(table, "", "t")
    assert r"battery \\ energy \\ (kWh, summed)" in text
    assert "$-$2 to $-$1, not 3-4" in text


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is not installed")
def test_latex_compiles_it(tmp_path):
    head = r"\documentclass{article}\usepackage{booktabs,graphicx}\begin{document}"
    text = f"{head}\n{latex_table(AWKWARD, 'A & B', 't')}\\end{{document}}"
    (tmp_path / "paper.tex").write_text(text, encoding="utf-8")
    subprocess.run(["pdflatex", "-halt-on-error", "paper"], cwd=tmp_path, check=True, timeout=60)
    assert (tmp_path / "paper.pdf").stat().st_size > 1000


DRAW = """
import pandas as pd
from storagelab.report.style import panels
data = pd.Series([params.seed], name="seed")
fig, ax = panels(height=1)
ax.plot(data, "o")
report.figure(fig, "fig_1.2_x", data, "A dot.")
report.table(data, "table_3_y", "A *row*.", units="-")
report.finish()
"""
ACCOUNT = """work,item,title,treatment,file,note
Toy 2020,Fig. 1.2,A dot,regenerated,fig_1.2_x,
Toy 2020,Table 3,A row,regenerated,table_3_y,
Toy 2020,Fig. 9,A photograph,left out,,Third-party artwork
"""


@pytest.mark.slow
def test_an_export_runs_its_one_stage_if_that_is_stale_and_loses_no_edit(tmp_path, monkeypatch):
    monkeypatch.chdir(root := toy_copy(tmp_path / "copy"))
    write_notebook(root, SEEDED, DRAW)
    (root / "data/published" / SEEDED / "exhibits.csv").write_text(ACCOUNT)
    out, executed = tmp_path / "a paper", root / f"build/notebooks/{SEEDED}.ipynb"

    main(["export", "toy", "fig", "1.2", "--to", str(out)])
    assert {x.name for x in out.iterdir()} == {
        f"toy_2020_fig_1.2.{ending}" for ending in ("pdf", "svg", "png", "csv")
    }
    assert Image.open(out / "toy_2020_fig_1.2.png").size == (8 * 300, 300)
    assert b"Type3" not in (out / "toy_2020_fig_1.2.pdf").read_bytes()
    assert [path.name for path in root.glob("figures/[!.]*")] == [SEEDED]

    ran = executed.stat().st_mtime_ns
    main(["export", "--all", "--to", str(out)])  # the same bytes, so no need of --force
    assert executed.stat().st_mtime_ns == ran
    assert r"\caption{A row. Regenerated after" in (out / "toy_2020_table_3.tex").read_text()

    edit(root / "params.yaml", "seed: 1", "seed: 2")
    with pytest.raises(SystemExit, match=r"nothing was written.*--force"):
        main(["export", "Toy Table 3", "--to", str(out)])
    assert (out / "toy_2020_table_3.csv").read_text() == "seed [-]\n1\n"
    shutil.rmtree(root / "build/drawings")
    main(["export", "--all", "--to", str(out), "--force"])
    assert (out / "toy_2020_fig_1.2.csv").read_text() == "seed\n2\n"

    with pytest.raises(SystemExit, match="left out: Third-party artwork"):
        main(["export", "Toy Fig. 9"])
