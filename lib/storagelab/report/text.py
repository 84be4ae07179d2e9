"""Numbers and tables as people read them."""

import inspect
import math
import re
import textwrap
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from IPython.display import Markdown, display


def number(value: Any, digits: int = 4) -> str:
    """A number with thousands marks and `digits` significant digits; anything else as it is."""
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if not isinstance(value, Real):
        return "" if value is None or value is pd.NA else str(value)
    x = float(value)
    if math.isnan(x):
        return ""
    return f"{x:,.0f}" if abs(x) >= 10 ** (digits - 1) else f"{x + 0.0:,.{digits}g}"


def escape(text: str) -> str:
    """Make `text` show as it is in Markdown, on one line."""
    return re.sub(r"([\\`*_$|<>\[\]&~{}#])", r"\\\1", " ".join(text.split()))


def flat(frame: pd.DataFrame | pd.Series) -> pd.DataFrame:
    """One header row, with the index as columns unless it only counts the rows."""
    table = frame.to_frame() if isinstance(frame, pd.Series) else frame.copy()
    table.columns = pd.Index(
        [
            ", ".join(str(part) for part in name if part != "") if isinstance(name, tuple) else name
            for name in table.columns
        ]
    )
    if table.index.names != [None]:
        return table.reset_index()
    if pd.api.types.is_integer_dtype(table.index):
        return table.reset_index(drop=True)
    return table.reset_index(names="")


def cell_texts(name: Any, column: pd.Series, digits: int) -> list[str]:
    """The cells of the column `name`, as people read them."""
    if str(name).lower() == "year":
        return [number(value).replace(",", "") for value in column]
    return [number(value, digits) for value in column]


def markdown_table(
    frame: pd.DataFrame | pd.Series, digits: int = 4, links: tuple[str, ...] = ()
) -> str:
    """`frame` as a Markdown table. Cells are escaped, but for the columns named in `links`."""
    table = flat(frame)
    columns = [
        list(column) if name in links else list(map(escape, cell_texts(name, column, digits)))
        for name, column in table.items()
    ]
    rule = ["---:" if pd.api.types.is_numeric_dtype(kind) else ":---" for kind in table.dtypes]
    rows = [[escape(str(name)) for name in table.columns], rule, *zip(*columns, strict=True)]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def prose(text: str) -> str:
    """Markdown prose in which a dollar sign is money, not the start of an equation."""
    return text.replace("$", r"\$")


def say(text: str) -> None:
    """Show a sentence that takes its numbers from the computation."""
    display(Markdown(prose(text)))


def show_source(*things: Any) -> None:
    """Show functions or classes as the library has them now, without their docstrings."""
    sources = [textwrap.dedent(inspect.getsource(getattr(x, "py_func", x))) for x in things]
    code = re.sub(r'(?<=:\n) +r?""".*?"""\n+', "", "\n\n".join(sources), flags=re.DOTALL)
    display(Markdown(f"```python\n{code}```"))


def show(frame: pd.DataFrame | pd.Series, digits: int = 4) -> None:
    """Show a small table that is not kept among the results."""
    display(Markdown(markdown_table(frame, digits)))
