"""A table as LaTeX, for the packages booktabs and graphicx."""

import re
import unicodedata

import pandas as pd

from storagelab.report.text import cell_texts

LONG = 30  # characters; a column of longer texts breaks them into lines
_ESCAPES = str.maketrans(
    {character: f"\\{character}" for character in "&%$#_{}"}
    | {character: f"{{{character}}}" for character in "[]*"}  # after \\ they would be its options
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": "$<$", ">": "$>$", "|": "$|$", "−": "$-$", "≤": r"$\le$", "≥": r"$\ge$"}
    | {"≈": r"$\approx$", "∞": r"$\infty$", "√": r"$\surd$", "₂": "$_2$"}
)


def _greek(letter: re.Match[str]) -> str:
    _, case, *_, name = unicodedata.name(letter[0]).lower().replace("lamda", "lambda").split()
    return f"$\\{name.capitalize() if case == 'capital' else name}$"


def escape(text: str) -> str:
    """Make `text` show as it is."""
    return re.sub("[α-ξπ-ωΓΔΘΛΞΠΣΦΨΩ]", _greek, " ".join(text.split()).translate(_ESCAPES))


def latex_table(table: pd.DataFrame, caption: str, label: str, digits: int = 4) -> str:
    """A whole `table` environment. One that is wider than the text is scaled to fit."""
    columns, layout = [], ""
    for name, column in table.items():
        texts = [escape(text) for text in cell_texts(name, column, digits)]
        if pd.api.types.is_numeric_dtype(column):
            texts, layout = [re.sub("^-", "$-$", text) for text in texts], f"{layout}r"
        else:
            layout += "p{5cm}" if max(map(len, texts), default=0) > LONG else "l"
        # A long head takes several lines, which break after a comma and before a unit.
        parts = (
            re.split(r"(?<=[,:]) | (?=[\[(])", str(name)) if len(str(name)) > 12 else [str(name)]
        )
        side = "r" if layout.endswith("r") else "l"
        head = r" \\ ".join(map(escape, parts))
        columns.append([f"\\shortstack[{side}]{{{head}}}" if len(parts) > 1 else head, *texts])
    head, *rows = (f"    {' & '.join(row)} \\\\" for row in zip(*columns, strict=True))
    lines = [
        r"% Needs \usepackage{booktabs,graphicx}",
        r"\begin{table}",
        r"  \centering",
        f"  \\caption{{{escape(caption)}}}",
        f"  \\label{{tab:{label}}}",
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
