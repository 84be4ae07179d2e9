"""What one notebook shows and keeps."""

import io
import os
import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from IPython import get_ipython
from IPython.display import Image, Markdown, display
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image as Bitmap

from storagelab.core.errors import InputError
from storagelab.core.files import write_results
from storagelab.core.workspace import IN_STAGE
from storagelab.digits import to_precision
from storagelab.report import comparisons
from storagelab.report.claims import Claim, read_claims
from storagelab.report.columns import Units, with_units
from storagelab.report.drawings import frozen, keep_drawings
from storagelab.report.exhibits import mismatches, read_exhibits
from storagelab.report.files import (
    EXHIBIT,
    TIMING,
    csv_bytes,
    json_bytes,
    on_sources_path,
    read_json,
)
from storagelab.report.findings import Finding, Verdict
from storagelab.report.judging import judge_tables
from storagelab.report.lecture import fold, made_by_pipeline
from storagelab.report.main_case import changed_inputs, shipped_params
from storagelab.report.precision import Precision, after_rounding, rounded_table
from storagelab.report.style import drop_published, footnote
from storagelab.report.text import escape, markdown_table, prose
from storagelab.report.verdicts import Verdicts, heading

Table: TypeAlias = pd.DataFrame | pd.Series
NOT_YET = "The main results appear here when the notebook has run to its end."
EARLIER = "This is from the last whole run, and is replaced when this one ends."
PRECISION = (
    "A solver stops at one of many nearly equal answers. Two runs agree this closely, and "
    "numbers are rounded to match ([method](../../docs/precision.md))."
)


def png_bytes(figure: Figure) -> bytes:
    """A figure as a PNG of 256 colours, a third of the usual size, with no date or version."""
    canvas, small = FigureCanvasAgg(figure), io.BytesIO()
    canvas.draw()  # `savefig` would go through the figure twice
    bitmap = Bitmap.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    bitmap.quantize(256, Bitmap.Quantize.MAXCOVERAGE).save(small, format="png")
    return small.getvalue()


class Report:
    """Shows a notebook's figures, tables and verdicts, and saves them together in `finish`.

    A name is the stem of a file. One that starts with `fig_` or `table_` carries the paper's
    number, as in "fig_2.3_fine_shapes", and must have a row in the notebook's exhibits.csv.
    Tables, claims and metrics are rounded to the precision that its precision.yaml states, which
    may name keys of `params`. `study` is the folder in notebooks/ that has its claims.py.
    `units` are those of the columns whose names state none: one for all, or a mapping by name.
    """

    def __init__(
        self, name: str, root: Path, profile: str, params: Any = None, study: str = ""
    ) -> None:
        self.name, self.root, self.profile = name, root, profile
        self._published = root / "data" / "published" / name
        self._claims = read_claims(self._published / "claims.yaml")
        self._exhibits = read_exhibits(self._published / "exhibits.csv")
        self._precision = Precision(self._published / "precision.yaml", params)
        self._tolerances: dict[str, Any] = {}  # under the names that `compare` gives the results
        self._files: dict[str, bytes] = {}
        self._gallery: dict[str, str] = {}
        self._shown: dict[str, dict[str, Any]] = {}  # what the gallery says of each output
        self._drawings: dict[str, tuple[bytes, bytes]] = {}
        self._waiting: list[tuple[Any, Callable[[Verdicts], str]]] = []  # for the verdicts
        self._earlier = Verdicts.read(root / "figures" / name)
        self._verdicts: dict[str, Verdict] = {}
        self._metrics: dict[str, float] = {}
        self._module = root / "notebooks" / study / "claims.py"
        self._params = params
        self._summary: Any = None
        self.about_paper = True  # whether results may stand beside the paper's
        self.on_own_data = False
        self._notice = ""  # why there are no verdicts
        self.folder = root / "figures" / name
        if made_by_pipeline(self.folder) and not os.environ.get(IN_STAGE):
            self.folder = root / "build" / "experiments" / name

    @property
    def _where(self) -> str:
        """The path of `folder` in the working copy."""
        return self.folder.relative_to(self.root).as_posix()

    def own_data(self) -> None:
        """Say that an input is the user's, so that nothing is held against the paper."""
        self.about_paper, self.on_own_data = False, True
        if not self._notice:
            self._withhold("your own data")

    @property
    def main_case(self) -> Any:
        """The parameters as they ship, for the tables that restate the paper's inputs."""
        return shipped_params(self._params, self.root)

    def check_main_case(self) -> None:
        """Judge nothing if an input was changed or the counts are the smoke profile's."""
        if self._claims and (changes := changed_inputs(self._params, self.root)):
            self.about_paper = False
            self._withhold("inputs that you changed", changes)
        elif self._claims and self._params.profile == "smoke":
            self._withhold("the smoke profile's tiny counts")

    def _withhold(self, cause: str, changes: Sequence[str] = ()) -> None:
        listed = "\n".join(f"- {escape(change)}" for change in changes)
        self._notice = f"**These results come from {cause}, and say nothing about the paper.**"
        self._notice += f"\n\n{listed}".rstrip()
        display(Markdown(self._notice))

    def _heading(self, name: str) -> str:
        """Results from other inputs do not bear the paper's number as their own."""
        transcribed = set(self._exhibits.file[self._exhibits.treatment == "transcribed"])
        is_theirs = self.about_paper or (name in transcribed and not self.on_own_data)
        if is_theirs or not name.startswith(("fig_", "table_")):
            return heading(name)
        return f"In the form of {heading(name)}"

    def versus(self, text: str) -> str:
        """Words that compare a result with the paper; none if the inputs are not the paper's."""
        return text if self.about_paper else ""

    def published(self, name: str) -> pd.DataFrame:
        """A table of the paper's own numbers, from this notebook's folder of data/published/."""
        return pd.read_csv(self._published / f"{name}.csv")

    @property
    def _on_downloads(self) -> bool:
        """Whether the run has the public data that the paper names."""
        sections = getattr(self._params, "__dict__", {}).values()
        return any(getattr(section, "downloads", ()) for section in sections)

    def _inputs(self, name: str) -> str:
        """What an output must say of its inputs, to make sense alone."""
        treatments = set(self._exhibits.treatment[self._exhibits.file == name])
        uses_stand_ins = any(claim.inputs == "stand-in" for claim in self._claims.values())
        if not (uses_stand_ins and self.about_paper and treatments <= {"regenerated"}):
            return ""
        return (
            "On the paper's public data, where it names any"
            if self._on_downloads
            else "Stand-in data"
        )

    def figure(
        self,
        figure: Figure,
        name: str,
        data: Table | None,
        caption: str,
        scale: str = "",
        *,
        units: Units = "",
        stand_in: bool = True,
    ) -> None:
        """Show and keep a figure with its plotted numbers (None for a drawing).

        `scale` says on the figure which counts are lower than the paper's. In a study on stand-in
        data the figure says that too, unless `stand_in` is false.
        """
        inputs = self._inputs(name) if stand_in and data is not None else ""
        if not self.about_paper:
            drop_published(figure)
        elif words := [x for x in (inputs, scale) if x]:
            footnote(figure, "; ".join(words))
        self._files[f"{name}.png"] = png = png_bytes(figure)
        self._drawings[name] = frozen(figure, png)
        self._gallery[name] = f"![{heading(name)}]({name}.png)\n\n{prose(caption)}"
        if data is not None:
            self._keep(name, with_units(data, units), self._precision.of_table(name, data))
            self._gallery[name] += f" [Data]({name}.csv)"
        display(Image(png), metadata={EXHIBIT: name})
        display(Markdown(self._caption(name, caption)))
        self._keep_place(name, caption, inputs)

    def _keep(self, name: str, table: pd.DataFrame, within: Mapping[int, Any]) -> None:
        self._files[f"{name}.csv"] = csv_bytes(table)
        means = {str(table.columns[place]): x.mean() for place, x in within.items() if x.any()}
        self._tolerances[f"{name}.csv"] = means

    def _caption(self, name: str, caption: str) -> str:
        data = f" [Data](../{self._where}/{name}.csv)" if f"{name}.csv" in self._files else ""
        return f"**{self._heading(name)}.** {prose(caption)}{data}"

    def _comparison(self, name: str, found: Verdicts) -> str:
        """How an output compares with the published one. The account's note comes first."""
        if self._notice:
            return ""
        notes = self._exhibits.note[self._exhibits.file == name].iloc[:1]
        remarks = [escape(f"{x[0].upper()}{x[1:].rstrip('.')}.") for x in notes if x]
        return " ".join([*remarks, comparisons.text(found.under(name))]).strip()

    def _keep_place(self, name: str, caption: str, inputs: str, digits: int = 4) -> None:
        """Keep the place under an output for its comparison with the paper."""
        cell = None if (shell := get_ipython()) is None else shell.execution_count - 1
        self._shown[name] = {"caption": caption, "inputs": inputs, "cell": cell, "digits": digits}
        if self._claims:
            text = partial(self._comparison, name)
            self._when_judged(text, text(self._earlier))

    def _when_judged(self, text: Callable[[Verdicts], str], meanwhile: str) -> None:
        """Show here what only `finish` can know."""
        if not self._notice:
            self._waiting.append((display(Markdown(meanwhile), display_id=True), text))

    def table(
        self,
        table: Table,
        name: str,
        caption: str,
        digits: int = 4,
        folded: bool = False,
        *,
        units: Units = "",
        stand_in: bool = True,
    ) -> None:
        """Show and keep a table. One that is `folded` opens on a click."""
        within = self._precision.of_table(name, table)
        table = rounded_table(with_units(table, units), within)
        body = markdown_table(table, digits)
        body = fold("The table", body) if folded else body
        self._keep(name, table, {place: after_rounding(x) for place, x in within.items()})
        self._gallery[name] = f"{prose(caption)} [Data]({name}.csv)"
        if not name.endswith(TIMING):  # or the gallery would change with every run
            self._gallery[name] += f"\n\n{body}"
        display(Markdown(f"{self._caption(name, caption)}\n\n{body}"), metadata={EXHIBIT: name})
        self._keep_place(name, caption, self._inputs(name) if stand_in else "", digits)

    def keep(self, table: Table, name: str, caption: str, *, units: Units = "") -> None:
        """Keep a table unrounded, for the claims and the curious, and show only its caption."""
        self._keep(name, with_units(table, units), self._precision.of_table(name, table))
        self._gallery[name] = f"{prose(caption)} [Data]({name}.csv)"
        display(Markdown(self._caption(name, caption)), metadata={EXHIBIT: name})
        self._keep_place(name, caption, self._inputs(name))

    def attach(self, file_name: str, content: bytes) -> None:
        """Keep a file of another kind among the results, for a caption or the summary to link."""
        self._files[file_name] = content

    def assumptions(self, rows: Mapping[str, str]) -> None:
        """Show and keep the one table of what had to be assumed where the paper is silent."""
        table = pd.DataFrame({"Not given": rows.keys(), "Assumed here": rows.values()})
        caption = "What this notebook supplies where its source is silent."
        self.table(table, "assumptions", caption, folded=True)

    def metric(self, name: str, value: float) -> None:
        """Keep a headline result for `dvc metrics`."""
        within = self._precision.of_value(name, float(value))
        self._metrics[name] = float(to_precision(float(value), within))
        self._tolerances[name] = after_rounding(within).tolist()

    def claim(
        self, id: str, computed: object, shown: str = "", cause: str = "", evidence: str = ""
    ) -> None:
        """Judge a claim of claims.yaml here, and not in the study's claims.py.

        `shown` replaces the bare value in the scorecard, `cause` is a note on a failed test, and
        `evidence` names the figure or table to look at.
        """
        claim = self._find(id)
        if not self._notice:
            within = self._precision.of_value(id, computed)
            finding = Finding(computed, shown, "" if claim.passes(computed) else cause)
            self._verdicts[id] = claim.weigh(finding, evidence, within)

    def _find(self, id: str) -> Claim:
        if id not in self._claims:
            raise InputError(f"there is no claim {id} in {self._published / 'claims.yaml'}")
        return self._claims[id]

    def _until_judged(self, text: Callable[[Verdicts], str]) -> None:
        self._when_judged(
            text, f"{saved}\n\n{EARLIER}" if (saved := text(self._earlier)) else NOT_YET
        )

    def headlines(self) -> None:
        """Show the paragraph on what held: that saved last, until `finish` replaces it."""
        self._until_judged(lambda found: found.opening)

    def summary_here(self) -> None:
        """Keep this place for the text that `summary` is given later."""
        self._summary = display(Markdown(NOT_YET), display_id=True)

    def summary(self, text: str) -> None:
        """Show a notebook's answer, in Markdown, and put it first on its page."""
        text = prose(text)
        self._gallery = {"the_answer": text} | self._gallery
        shown = Markdown(
            re.sub(r"\]\((\w+\.(png|csv|pdf|xlsx))\)", rf"](../{self._where}/\1)", text)
        )
        if self._summary:
            self._summary.update(shown)
        else:
            display(shown)

    def _judged(self) -> Verdicts:
        if self._notice or not self._claims:
            return Verdicts([])
        recorded = (
            {} if self._on_downloads else read_json(on_sources_path(self.root, self.name), {})
        )
        return judge_tables(
            self._module, self._published, self._files, self._params, recorded, self._verdicts
        )

    def verdicts(self) -> None:
        """Show the verdicts, errata and notes, folded. `finish` brings them up to date."""
        if self._notice:
            display(Markdown(self._notice))

        def text(found: Verdicts) -> str:
            folder = f"figures/{self.name}" if found is self._earlier else self._where
            return found.closing(f"../{folder}/")

        self._until_judged(text)

    def _check_complete(self, found: Verdicts) -> None:
        judged, made = {row.id for row in found.rows}, {"", *self._gallery}
        due = [] if self._notice else self._claims
        problems = [f"claim {id} was not judged" for id in due if id not in judged]
        cited = [(row.id, name) for row in found.rows for name in (row.evidence, *row.also)]
        cited += [(note.id, note.evidence) for note in found.notes]
        problems += [
            f"claim {id} cites {x}, which was not made" for id, x in cited if x not in made
        ]
        if problems := problems + mismatches(self._exhibits, self._gallery):
            raise InputError("\n  ".join([f"{self.name} is not complete:", *problems]))

    def _page(self, found: Verdicts) -> str:
        """The gallery of a run by hand. A stage puts the whole lecture in its place."""
        notebook = f"[{self.name}.ipynb](../../notebooks/{self.name}.ipynb)"
        parts = [f"# {self.name}", f"Made by {notebook} with the {self.profile} profile."]
        parts += [self._notice, found.opening, found.main_table("")]
        for name, body in self._gallery.items():
            parts += [f"## {self._heading(name)}", body, self._comparison(name, found)]
        if self._precision.rules:
            parts += ["## Precision", PRECISION, markdown_table(self._precision.table())]
        return "\n\n".join(filter(None, parts)) + "\n"

    def finish(self) -> None:
        """Check that every claim and exhibit is accounted for, and write the results to `folder`.

        That is figures/<notebook>/, unless a run by hand would replace the pipeline's results.
        """
        self._check_complete(found := self._judged())
        tolerances = self._tolerances | {
            f"value of {row.id}": after_rounding(
                self._precision.of_value(row.id, row.value)
            ).tolist()
            for row in found.rows
        }
        files = self._files | {
            "precision.json": json_bytes({name: x for name, x in tolerances.items() if np.any(x)}),
            "README.md": self._page(found).encode(),
            "metrics.json": json_bytes(self._metrics),
        }
        if listed := [name for name in self._shown if name in set(self._exhibits.file)]:
            shown = {x: self._shown[x] | {"comparison": self._comparison(x, found)} for x in listed}
            files["exhibits.json"] = json_bytes(shown)
        write_results(self.folder, files | (found.saved() if self._claims else {}))
        if self.folder.parent.name == "figures":
            keep_drawings(self.root, self.name, self._drawings)
        else:
            saved = f"Saved in `{self._where}/`. Only the pipeline replaces those in `figures/`."
            display(Markdown(saved))
        for place, text in self._waiting:
            if place:  # there is none outside a notebook
                place.update(Markdown(text(found)))
