"""Running the notebooks that are due two at a time, ahead of their own stages.

DVC runs one stage after another, and much of a notebook uses one core: importing, compiling,
drawing. So an early stage runs them in pairs, and each one's own stage takes over its result if no
input has changed since. Whatever is not run here, or fails, is left to that stage.
"""

import os
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from typing import Any

from joblib import cpu_count
from joblib.externals.loky import FIRST_COMPLETED, BrokenProcessPool, ProcessPoolExecutor, wait

from storagelab.core.notices import warn
from storagelab.core.processes import become_worker, skip_slow_imports
from storagelab.core.workspace import SHARING_CORES
from storagelab.inputs.params import load_params
from storagelab.inputs.stages import read_stages
from storagelab.pipeline.shortcut import hand_over, is_current
from storagelab.pipeline.stamps import COMMAND
from storagelab.pipeline.usage import metered

AT_ONCE = 2  # each has half of the cores for its sweeps; more would take more memory
IDLE_SECONDS = 10  # after which a process with no notebook to run ends


def _paths(stage: Mapping[str, Any], key: str) -> list[PurePosixPath]:
    """An entry is a path, or a path with its options."""
    entries = (x if isinstance(x, Mapping) else [x] for x in stage.get(key) or [])
    return [PurePosixPath(str(path)) for entry in entries for path in entry]


def _feeds(maker: Mapping[str, Any], reader: Mapping[str, Any]) -> bool:
    return any(
        made.is_relative_to(read) or read.is_relative_to(made)
        for key in ("outs", "metrics", "plots")
        for made in _paths(maker, key)
        for read in _paths(reader, "deps")
    )


def waiting_for(stages: Mapping[str, Any], first: Sequence[str] = ()) -> dict[str, set[str]]:
    """Each notebook's stage, the `first` first, with the stages that make its inputs."""
    names = [
        name
        for name in dict.fromkeys([*first, *stages])
        if stages.get(name, {}).get("cmd") == f"storagelab run {name}"
        and not stages[name].get("frozen")
    ]
    makers = {name: stage for name, stage in stages.items() if stage.get("cmd") != COMMAND}
    return {name: {x for x in makers if _feeds(makers[x], stages[name])} for name in names}


def _run(name: str, root: Path) -> None:
    skip_slow_imports()
    from storagelab.pipeline.stage import run_stage

    with metered(name, root):
        run_stage(name, root)
    hand_over(root, name)


def run_ahead(root: Path, first: Sequence[str] = ()) -> None:
    """Run each notebook that is due once its inputs are made. Name the slowest as the `first`."""
    if (load_params(path=root / "params.yaml").workers or cpu_count()) == 1:
        return
    waiting, made = waiting_for(read_stages(root), first), set[str]()
    if all(is_current(root, name) for name in waiting):
        return  # and the last real run keeps its record of time and memory
    running: dict[Any, str] = {}
    with metered("ahead", root), TemporaryDirectory() as folder:
        sharing = Path(folder, "sharing")
        variables = {SHARING_CORES: str(sharing)}
        start = {"initializer": become_worker, "initargs": (os.getpid(),), "env": variables}
        pool = ProcessPoolExecutor(AT_ONCE, timeout=IDLE_SECONDS, **start)
        with ExitStack() as stack:
            stack.push(lambda error, *_: pool.shutdown(kill_workers=error is not None))
            while True:
                ready = [name for name, makers in waiting.items() if makers <= made]
                if ready and len(running) < AT_ONCE:
                    del waiting[name := ready[0]]
                    if is_current(root, name):
                        made.add(name)
                    else:
                        running[pool.submit(_run, name, root)] = name
                    continue
                if not running:
                    return
                if len(running) > 1:
                    sharing.touch()
                else:
                    sharing.unlink(missing_ok=True)
                for run in wait(running, return_when=FIRST_COMPLETED).done:
                    name = running.pop(run)
                    if run.exception():
                        warn(f"{name} failed. Its own stage will run it again, and give the cause.")
                    else:
                        made.add(name)
                    if isinstance(run.exception(), BrokenProcessPool):  # killed, as for memory
                        waiting.clear()
