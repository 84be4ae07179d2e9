"""Telling the user what is no error, but must not pass in silence."""

import sys
from typing import Any


def abbreviate(names: Any, most: int = 8) -> str:
    """The first few of a list, for a message."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(str, names[:most])) + more


def warn(message: str) -> None:
    """Print `message` where a terminal, a notebook and the pipeline's log all show it."""
    print(f"storagelab: {message}", file=sys.stderr, flush=True)
