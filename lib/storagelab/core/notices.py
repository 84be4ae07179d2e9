"""Telling the user what is no error, in a terminal, a notebook or a log."""

import io
import os
import sys
from typing import Any

WATCHED = "STORAGELAB_WATCHED"  # tells a stage's kernel whether the stage writes to a terminal


def abbreviate(names: Any, most: int = 8) -> str:
    """The first few of a list, for a message."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(str, names[:most])) + more


def warn(message: str) -> None:
    """Print `message` where a terminal, a notebook and the pipeline's log all show it."""
    print(f"storagelab: {message}", file=sys.stderr, flush=True)


def is_watched() -> bool:
    """Whether a progress bar would be redrawn in a terminal or a notebook, and not fill a log."""
    in_notebook = type(sys.stderr).__module__.startswith("ipykernel.")
    return bool(os.environ.get(WATCHED, in_notebook or sys.stderr.isatty()))


def print_utf8() -> None:
    """Call it first in a program. Windows writes a log in its code page, which lacks many signs."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
