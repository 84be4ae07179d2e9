"""Sparing a short-lived process work that it has no use for."""

import atexit
import gc
import sys

# jsonschema loads this if it is installed, as it is with JupyterLab, and it then builds a parser
# for two seconds. It checks international web addresses, which no notebook's format has.
_UNUSED = "rfc3987_syntax"


def skip_slow_imports() -> None:
    """Call it before nbformat is imported."""
    sys.modules.setdefault(_UNUSED, None)  # type: ignore[arg-type]


def collect_garbage_seldom() -> None:
    """Importing, compiling and drawing make millions of objects that live on.

    By default Python searches them for cycles again and again, and once more as it exits.
    """
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
