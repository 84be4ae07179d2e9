"""A table as LaTeX, for the packages booktabs and graphicx."""

import re
import textwrap
import unicodedata

import pandas as pd

from storagelab.report.text import cell_texts

LONG = 30  # characters; a column of longer texts breaks them into lines
NARROWEST = 9  # characters; a head is not broken into shorter lines
_ESCAPES = str.maketrans(
    {character: f"\\{character}" for character in "&%$#_{}"}
    | {character: f"{{{character}}}" for character in "[]*"}  # after \\ they would be its options
    | {"\\": r"\textbackslash{}", "~": r"$\sim$", "^": r"\textasciicircum{}"}
    | {"<": "$<$", ">": "$>$", "|": "$|$", "−": "$-$", "≤": r"$\le$", "≥": r"$\ge$"}
    | {"≈": r"$\approx$", "∞": r"$\infty$", "√": r"$\surd$", "₂": "$_2$"}
)


def _greek(letter: re.Match[str]) -> str:
    _, case, *_, name = unicodedata.name(letter[0]).lower().replace("lamda", "lambda").split()
    return f"$\\{name.capitalize() if case == 'capital' else name}$"


def escape(text: str) -> str:
    """Make `text` show as it is."""
    text = re.sub(r"(?<![^ (])-(?=\d)", "−", " ".join(text.split()))
    return re.sub("[α-ξπ-ωΓΔΘΛΞΠΣΦΨΩ]", _greek, text.translate(_ESCAPES))


def _head_lines(name: str, width: int) -> list[str]:
    """A head in lines about as narrow as its cells, with its unit whole on the last."""
    words, *unit = re.split(r" (?=[\[(])", name, maxsplit=1)
    width = max(width, NARROWEST, *map(len, words.split() + unit))
    return textwrap.wrap(words, width, break_on_hyphens=False) + unit or [""]


def latex_table(table: pd.DataFrame, caption: str, label: str, digits: int = 4) -> str:
    """A whole `table` environment. One that is wider than the text is scaled to fit."""
    columns, layout = [], ""
    for name, column in table.items():
        texts = cell_texts(name, column, digits)
        width = max(map(len, texts), default=0)
        side = "r" if pd.api.types.is_numeric_dtype(column) else "l"
        layout += "p{5cm}" if width > LONG else side
        parts = _head_lines(str(name), min(width, LONG))
        head = r" \\ ".join(map(escape, parts))
        if len(parts) > 1:
            head = f"\\begin{{tabular}}[b]{{@{{}}{side}@{{}}}}{head}\\end{{tabular}}"
        columns.append([head, *map(escape, texts)])
    head, *rows = (f"    {' & '.join(row)} \\\\" for row in zip(*columns, strict=True))
    lines = [
        r"% Needs \usepackage{booktabs,graphicx}",
        r"\begin{table}",
        r"  \centering",
        f"  \\caption{{{escape(caption)}}}",
        f"  \\label{{tab:{label}}}",
        r"  \smallskip",
        r"  \setlength{\tabcolsep}{4pt}",
        r"  \resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
        f"  \\begin{{tabular}}{{{layout}}}",
        r"    \toprule",
        head,
        r"    \midrule",
        *rows,
        r"    \bottomrule",
        r"  \end{tabular}}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"
