"""Sparing a short-lived process work that it has no use for."""

import atexit
import gc
import sys


def _refuse(module: str) -> None:
    sys.modules.setdefault(module, None)  # type: ignore[arg-type]


def skip_slow_imports() -> None:
    """Call it before nbformat is imported.

    jsonschema loads this module if it is installed, as it is with JupyterLab, and that builds a
    parser for two seconds. It checks international web addresses, which no notebook's format has.
    """
    _refuse("rfc3987_syntax")


def skip_debugger() -> None:
    """Call it before a Jupyter kernel is made. Its debugger takes half a second to import."""
    _refuse("debugpy.server")


def collect_garbage_seldom() -> None:
    """Importing, compiling and drawing make millions of objects that live on.

    By default Python searches them for cycles again and again, and once more as it exits.
    """
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
