"""Every numbered figure and table of the five works, by author and number."""

import difflib
import html
import re
import textwrap
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import Any

import pandas as pd

from storagelab.core.errors import InputError
from storagelab.report.exhibits import TREATMENTS, read_exhibits
from storagelab.report.files import read_json, read_table
from storagelab.report.text import escape, markdown_table

INTRODUCTION = """\
Every numbered figure and table of the works. To take one as PDF, SVG, PNG or LaTeX with its data:

```sh
storagelab export "Sevgen Fig. 2.12" --to paper
```

*Regenerated* means computed here; *transcribed*, the paper's numbers set again; *redrawn*, our own
drawing of a diagram. Most rest on stand-in data, where a difference is no evidence against the
paper. A number *agrees* if it is within 15%, or if the stated range or direction holds. Printed
arithmetic must be exact. Inside a published range, the ratio is 1."""


def without_accents(text: str) -> str:
    """A name as any keyboard can type it."""
    return unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()


def _key(name: str) -> str:
    letters = re.sub(r"[^a-z0-9]", "", without_accents(name).lower())
    return re.sub("tab(le)?", "table", letters.replace("figure", "fig").replace("etal", ""))


@dataclass(frozen=True)
class Exhibit:
    """A row of exhibits.csv, with the notebook that makes it."""

    work: str
    item: str
    title: str
    treatment: str
    file: str
    note: str
    notebook: str

    @property
    def name(self) -> str:
        """Such as "Sevgen Fig. 2.12"."""
        return f"{re.sub(r' [0-9]{4}$', '', self.work)} {self.item}"

    @property
    def full_name(self) -> str:
        """Such as "Sevgen 2021 Fig. 2.12"."""
        return f"{self.work} {self.item}"

    @property
    def stem(self) -> str:
        """Such as "sevgen_2021_fig_2.12"."""
        words = re.findall(r"\w+(?:[.-]\w+)*", without_accents(self.full_name).lower())
        return "_".join(words)

    def path(self, root: Path, ending: str) -> Path:
        """One of its files in figures/."""
        return root / "figures" / self.notebook / f"{self.file}.{ending}"

    def shown(self, root: Path) -> dict[str, Any]:
        """Its `caption`, `comparison`, `inputs`, `digits` and the `cell` that made it."""
        saved = read_json(root / "figures" / self.notebook / "exhibits.json", {})
        if self.file not in saved:
            raise InputError(f"run {self.notebook} first: it has not made {self.file}")
        return dict(saved[self.file])


def exhibits(root: Path) -> list[Exhibit]:
    """All of a working copy, by work and then by number."""

    def order(exhibit: Exhibit) -> tuple[Any, ...]:
        return exhibit.work, re.sub("[0-9]+", lambda digits: digits[0].zfill(4), exhibit.item)

    found = [
        Exhibit(**row, notebook=path.parent.name)
        for path in sorted(root.glob("data/published/*/exhibits.csv"))
        for row in read_exhibits(path).to_dict("records")
    ]
    return sorted(found, key=order)


def find(name: str, among: Sequence[Exhibit]) -> Exhibit:
    """The exhibit of this name, with or without its year. Case and punctuation do not matter."""
    hits = [x for x in among if _key(name) in (_key(x.name), _key(x.full_name))]
    if len(hits) == 1:
        return hits[0]
    if hits:
        raise InputError(f"{name!r} may be {' or '.join(x.full_name for x in hits)}; add the year")

    def likeness(x: Exhibit) -> float:
        names = x.name, x.full_name, x.title
        near = max(difflib.SequenceMatcher(None, _key(name), _key(y)).ratio() for y in names)
        same_number = re.sub(r"\D", "", x.item) == re.sub(r"20\d\d\b|\D", "", name)
        return near + 0.3 * same_number

    nearest = sorted(among, key=likeness, reverse=True)[:5]
    lines = [f"there is no figure or table {name!r}. The nearest are:"]
    raise InputError("\n  ".join(lines + [f"{x.name}: {x.title}" for x in nearest]))


def _thumbnail(root: Path, exhibit: Exhibit) -> str:
    """A small picture, or the corner of a table."""
    if exhibit.path(root, "png").exists():
        source = f"{exhibit.notebook}/{exhibit.file}.png"
        return f'<img src="{source}" alt="{html.escape(exhibit.title)}" width="420">'
    if not exhibit.path(root, "csv").exists():
        return ""
    corner = read_table(exhibit.path(root, "csv")).iloc[:3, :4]
    return markdown_table(corner.map(lambda x: textwrap.shorten(x, 40) if type(x) is str else x))


def _entry(root: Path, exhibit: Exhibit) -> list[str]:
    title = f"**{escape(exhibit.title)}.** {exhibit.treatment.capitalize()}"
    if not exhibit.file:
        return [f"### {exhibit.name}", f"{title}: {escape(exhibit.note or 'no notebook yet')}."]
    if not (root / "figures" / exhibit.notebook / "exhibits.json").exists():
        return [f"### {exhibit.name}", f"{title}. Run notebook {exhibit.notebook[:2]} to make it."]
    shown, folder = exhibit.shown(root), exhibit.notebook
    links = [f"[Data]({folder}/{exhibit.file}.csv)"] if exhibit.path(root, "csv").exists() else []
    cell = f"Cell {shown['cell']} of notebook" if shown["cell"] else "Notebook"
    links.append(f"[{cell} {folder[:2]}]({folder}/README.md#{exhibit.file})")
    words = f"{title}. {shown['comparison']}".rstrip()
    return [f"### {exhibit.name}", _thumbnail(root, exhibit), words, " · ".join(links)]


def treatment_counts(listed: Sequence[Exhibit]) -> pd.DataFrame:
    """Works by what was done with their figures and tables."""
    rows = pd.DataFrame([(x.work, x.treatment) for x in listed], columns=["work", "treatment"])
    table = pd.crosstab(rows.work, rows.treatment).reindex(columns=list(TREATMENTS), fill_value=0)
    table.loc["all"] = table.sum()
    return table.loc[:, table.any()].rename_axis(index="work", columns=None)


def page(root: Path, notice: str = "") -> str:
    """The text of figures/GALLERY.md."""
    listed = exhibits(root)
    works = {work: list(rows) for work, rows in groupby(listed, lambda x: x.work)}
    contents = " · ".join(f"[{work}](#{work.lower().replace(' ', '-')})" for work in works)
    parts = ["# Gallery", contents, INTRODUCTION, notice]
    for work, rows in works.items():
        parts += [f"## {work}", *(part for exhibit in rows for part in _entry(root, exhibit))]
    return "\n\n".join(filter(None, parts)) + "\n"
