"""How a short-lived process starts and ends."""

import atexit
import gc
import os
import signal
import sys
import threading
import time
from contextlib import suppress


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


def end_with(parent: int) -> None:
    """End this process when that one does, even if it is killed and can tell nobody."""
    import psutil

    def watch() -> None:
        with suppress(psutil.Error):
            process = psutil.Process(parent)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def become_worker(parent: int) -> None:
    """Call it first in a worker. Ctrl-C is for the parent to answer."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    collect_garbage_seldom()
    end_with(parent)
