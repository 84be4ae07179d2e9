"""A Python that has imported the large packages already.

The tests start hundreds of processes: DVC, stages, kernels and workers. Each would spend one to
three seconds on the same imports. So a server makes them once, and forks. A fork gets the
arguments, folder, environment and open files of the program that was started in its place. It
imports the library anew, as any process does.

With `COLD_START=1` in its environment a process starts as usual, and so do all that it starts.
"""

import os
import shlex
import socket
import subprocess
import sys
import sysconfig
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

COLD = {"COLD_START": "1"}
# Only on Linux is a fork safe.
ALL_COLD = sys.platform != "linux" or bool(os.environ.get("COLD_START"))
HERE = Path(__file__).parent
PROGRAMS = Path(sysconfig.get_path("scripts"))


@contextmanager
def warm_python():
    """The path of a program that acts as `python`. Beside it are `dvc` and `storagelab`."""
    if ALL_COLD:
        yield sys.executable
        return
    with TemporaryDirectory() as home, socket.socket(socket.AF_UNIX) as listener:
        listener.bind(address := f"{home}/socket")
        listener.listen()
        client = [sys.executable, "-I", "-S", str(HERE / "client.py"), address]
        for name in ("python", "dvc", "storagelab"):
            command = shlex.join(client + [str(PROGRAMS / name)] * (name != "python"))
            Path(home, name).write_text(f'#!/bin/sh\nexec {command} "$@"\n')
            Path(home, name).chmod(0o700)
        with subprocess.Popen(
            [sys.executable, HERE / "server.py", f"{home}/python", str(listener.fileno())],
            env=os.environ | {"PYTHONUTF8": "1", "PYTHONPATH": ""},
            stdin=subprocess.PIPE,  # the server ends when this closes
            stdout=subprocess.DEVNULL,
            pass_fds=[listener.fileno()],
        ):
            listener.close()  # should the server die, a client then fails and does not wait
            yield f"{home}/python"
