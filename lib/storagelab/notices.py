"""Telling the reader what is no error, but must not pass in silence."""

import sys


def tell(message: str) -> None:
    """Print `message` where a terminal, a notebook and the pipeline's log all show it."""
    print(f"storagelab: {message}", file=sys.stderr, flush=True)
