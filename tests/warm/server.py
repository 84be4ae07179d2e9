"""`server.py PYTHON LISTENER` imports the large packages, and forks for each client."""

import atexit
import fcntl
import gc
import marshal
import multiprocessing
import os
import runpy
import select
import signal
import socket
import sys
import threading
import traceback
from contextlib import suppress
from functools import cache
from importlib import import_module, invalidate_caches
from pathlib import Path
from types import ModuleType

# None may read, as it is imported, a variable that a test sets; ipykernel.kernelapp does.
PRELOADED = (
    *("dvc.cli.parser", "dvc.repo.reproduce", "dvc.repo.index", "dvc.stage.run", "dvc.scm"),
    *("papermill", "nbformat", "ipykernel.ipkernel", "ipywidgets", "myst_nb", "sphinx.cmd.build"),
    *("pydantic.main", "pydantic.fields", "ruamel.yaml", "psutil", "joblib", "tqdm", "tabulate"),
    *("pandas", "scipy.optimize", "scipy.signal", "scipy.stats", "scipy.cluster.hierarchy"),
    *("networkx", "highspy", "pyomo.environ", "matplotlib.backends.backend_agg"),
    *("matplotlib.figure", "statsmodels.tsa.stattools", "pymoo.algorithms.moo.nsga2"),
)


@cache
def preload():
    gc.disable()
    sys.modules["rfc3987_syntax"] = None  # as `skip_slow_imports` does
    for name in PRELOADED:
        import_module(name)
    import_module("numba").njit(lambda: 0)()  # the first compilation loads numba's own library
    import_module("pydantic").create_model("First")  # which searches every package for plugins
    gc.freeze()
    gc.enable()


def take_files(connection):
    """The client's request, and its open files under the numbers that they have there."""
    _, received, *_ = socket.recv_fds(connection, 1, 253)
    with connection.makefile("rb") as stream:
        *request, numbers = marshal.load(stream)
    held = [connection.detach(), *received]
    line, *aside = [fcntl.fcntl(file, fcntl.F_DUPFD_CLOEXEC, max(numbers) + 1) for file in held]
    for file in held:
        os.close(file)
    for file, number in zip(aside, numbers, strict=True):
        os.dup2(file, number)
        os.close(file)
    return line, request


def take_settings(folder, variables):
    """Do again what Python and the preloaded packages take from their surroundings."""
    os.chdir(folder)
    multiprocessing.process.ORIGINAL_DIR = folder
    os.environ.clear()
    os.environ.update(variables)
    sys.path[:0] = filter(None, variables.get("PYTHONPATH", "").split(os.pathsep))
    sys.dont_write_bytecode = bool(variables.get("PYTHONDONTWRITEBYTECODE"))
    invalidate_caches()
    sys.modules["numpy"].random.seed()
    sys.modules["numba"].config.reload_config()


def run(first, *others):
    """What `python` does with these arguments."""
    if first == "-c":
        sys.argv, main = [first, *others[1:]], ModuleType("__main__")
        sys.path.insert(0, "")
        sys.modules["__main__"] = main
        exec(others[0], vars(main))
    elif first == "-m":
        sys.argv = list(others)
        sys.path.insert(0, str(Path.cwd()))
        runpy.run_module(others[0], run_name="__main__", alter_sys=True)
    else:
        sys.argv = [first, *others]
        sys.path.insert(0, str(Path(first).resolve().parent))
        runpy.run_path(first, run_name="__main__")


def status_of(arguments):
    try:
        run(*arguments)
    except SystemExit as ending:
        if isinstance(ending.code, int | None):
            return (ending.code or 0) % 256
        print(ending.code, file=sys.stderr)
        return 1
    except BaseException:
        traceback.print_exc()
        return 1
    return 0


def die_with_client(line):
    """Have Linux kill this process, with those that it starts, the moment that `line` closes."""
    os.setsid()
    fcntl.fcntl(line, fcntl.F_SETOWN, -os.getpid())
    fcntl.fcntl(line, fcntl.F_SETSIG, signal.SIGKILL)
    fcntl.fcntl(line, fcntl.F_SETFL, os.O_ASYNC)
    if select.select([line], [], [], 0)[0]:  # it has closed already
        os._exit(1)


def stand_in(connection):
    """Be the process that the client stands for."""
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    line, (arguments, folder, variables) = take_files(connection)
    die_with_client(line)
    take_settings(folder, variables)
    status = status_of(arguments)
    # Python's own ending, but for taking the modules apart, which would copy all their memory.
    threading._shutdown()
    atexit._run_exitfuncs()
    for stream in (sys.stdout, sys.stderr):
        if not stream.closed:
            stream.flush()
    fcntl.fcntl(line, fcntl.F_SETFL, 0)  # the client may end now
    os.write(line, bytes([status]))
    os._exit(status)


if __name__ == "__main__":
    sys.executable, listener = sys.argv[1], socket.socket(fileno=int(sys.argv[2]))
    del sys.path[0]  # this folder
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # no one waits for a fork
    while sys.stdin not in select.select([listener, sys.stdin], [], [])[0]:
        preload()  # at the first call, since many a test starts no process
        with listener.accept()[0] as connection:
            if not os.fork():
                listener.close()
                with suppress(EOFError):  # the client was killed as it asked
                    stand_in(connection)
                os._exit(1)
    os._exit(0)
