"""The Jupyter kernel that runs a stage."""

import gc
import os
import signal
import sys
from typing import Any

from ipykernel.ipkernel import IPythonKernel

from storagelab.core.processes import collect_garbage_seldom, end_with, skip_debugger


class StageKernel(IPythonKernel):
    """Leaves it to joblib to end its own processes when Python exits.

    IPython's kernel would wait for joblib's resource tracker, which ignores signals and outlives
    its parent by design. Jupyter then kills the kernel, and the tracker warns of leaks.
    """

    def __new__(cls, **options: Any) -> Any:
        collect_garbage_seldom()
        end_with(os.getppid())
        skip_debugger()  # in `__init__` it would be loaded already
        return super().__new__(cls, **options)

    def pre_handler_hook(self) -> None:
        """Stay deaf to interrupts. Jupyter sends one as it shuts the kernel down."""
        self.saved_sigint_handler = signal.SIG_IGN

    def do_shutdown(self, restart: bool) -> Any:
        # A last flush of the notebook's streams can wait for a thread that has already ended.
        sys.stdout, sys.stderr = sys.__stdout__, sys.__stderr__
        gc.freeze()  # IPython would search the whole memory for garbage as it exits
        return super().do_shutdown(restart)

    async def _progressively_terminate_all_children(self) -> None:
        pass
