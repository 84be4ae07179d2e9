"""Running one notebook with papermill."""

import json
import logging
import os
import re
import sys
import tempfile
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import nbformat
import papermill
from nbclient.exceptions import DeadKernelError

from storagelab.core.errors import InputError, StageError
from storagelab.core.files import write_file
from storagelab.core.notices import warn
from storagelab.core.workspace import IN_STAGE, PARAMS_ALONE
from storagelab.inputs.derived import DERIVED_SERIES, changes_since, maker
from storagelab.inputs.download_names import require_downloads
from storagelab.inputs.params import load_params
from storagelab.inputs.stages import read_stages
from storagelab.pipeline.guards import new_results, steady_inputs
from storagelab.pipeline.shortcut import forget, rejudged, remember
from storagelab.report.files import EXHIBIT, TIMING
from storagelab.report.lecture import write_lecture

KERNEL = "storagelab-stage"


@contextmanager
def own_kernel(**variables: str) -> Iterator[str]:
    """A Jupyter kernel that runs this very Python, whatever others are installed.

    `variables` are added to its environment.
    """
    command = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    command += ["--IPKernelApp.kernel_class=storagelab.pipeline.kernel.StageKernel"]
    command += ["--HistoryManager.enabled=False"]
    spec = {"argv": [*command, "--log-level=ERROR"], "display_name": KERNEL, "language": "python"}
    content = json.dumps({**spec, "env": variables}).encode()
    usual = os.environ.get("JUPYTER_PATH")
    with tempfile.TemporaryDirectory() as folder:
        write_file(Path(folder, "kernels", KERNEL, "kernel.json"), content)
        os.environ["JUPYTER_PATH"] = folder
        try:
            yield KERNEL
        finally:
            del os.environ["JUPYTER_PATH"]
            if usual is not None:
                os.environ["JUPYTER_PATH"] = usual


def _joined(outputs: list[Any]) -> list[Any]:
    """Each stream's text in one piece between other outputs. A kernel cuts it by the clock."""
    joined: list[Any] = []
    open_streams: dict[str, Any] = {}
    for output in outputs:
        if output.output_type != "stream":
            open_streams.clear()
        elif output.name in open_streams:
            open_streams[output.name].text += output.text
            continue
        else:
            open_streams[output.name] = output
        joined.append(output)
    return joined


def _without_progress(outputs: list[Any]) -> list[Any]:
    """Drop what a carriage return redraws. Before a line feed it only ends the line."""
    kept = _joined([o for o in outputs if o.get("name") != "stderr" or "\r" not in o.text])
    for output in kept:
        if output.output_type == "stream":
            lines = re.sub("\r+\n", "\n", output.text).split("\n")
            output.text = "\n".join(line for line in lines if "\r" not in line)
    return [o for o in kept if o.output_type != "stream" or o.text]


def _tidy(executed: Any, source: Any) -> None:
    """Drop clock times, progress bars and widgets, so that equal results give an equal file."""
    executed.metadata = source.metadata
    for cell in executed.cells:
        for key in ("papermill", "execution"):
            cell.metadata.pop(key, None)
        if cell.cell_type == "code":
            cell.outputs = _without_progress(cell.outputs)
            for output in cell.outputs:
                output.get("data", {}).pop("application/vnd.jupyter.widget-view+json", None)
                if output.get("metadata", {}).get(EXHIBIT, "").endswith(TIMING):
                    output.data = {"text/plain": "Running times change: they are in figures/."}


def _failure(name: str, error: papermill.PapermillExecutionError, kept: Path) -> str:
    trace = re.sub(r"\x1b\[[0-9;]*m", "", "\n".join(error.traceback))
    cause = trace[trace.rfind(f"\n{error.ename}:") + 1 :] if f"\n{error.ename}:" in trace else ""
    code = "\n".join(f"    {line}" for line in error.source.splitlines())
    return (
        f"the full traceback is in {kept}\n\n{code}\n\n"
        f"notebooks/{name}.ipynb failed in cell {error.cell_index + 1} (In [{error.exec_count}]), "
        f"shown above.\n{cause.strip() or f'{error.ename}: {error.evalue}'}"
    )


def _execute(path: Path, root: Path, changes: Mapping[str, Any] | None) -> Any:
    name = path.stem
    failed = root / "build" / "failed" / path.name
    failed.parent.mkdir(parents=True, exist_ok=True)
    logging.getLogger("papermill").setLevel(logging.ERROR)
    variables = {IN_STAGE: "1", PARAMS_ALONE: "" if changes else "1"}
    # After Ctrl-C, joblib would list the locks that it then clears away.
    variables["PYTHONWARNINGS"] = f"{os.environ.get('PYTHONWARNINGS', '')},ignore:resource_tracker"
    try:
        with own_kernel(**variables) as kernel:
            # In the main thread nbclient would take Ctrl-C over, and answer with tracebacks.
            executed = (
                ThreadPoolExecutor(1)
                .submit(
                    papermill.execute_notebook,
                    str(path),
                    str(failed),
                    parameters={"changes": dict(changes)} if changes else None,
                    kernel_name=kernel,
                    cwd=str(path.parent),
                    progress_bar={"desc": name, "leave": False, "mininterval": 0.5},
                    stderr_file=sys.stderr,
                    request_save_on_cell_execute=False,
                    autosave_cell_every=0,
                )
                .result()
            )
    except papermill.PapermillExecutionError as error:
        raise StageError(_failure(name, error, failed.relative_to(root))) from None
    except DeadKernelError:
        raise StageError(
            f"the kernel of notebooks/{name}.ipynb died, perhaps for lack of memory. "
            f"{failed.relative_to(root)} shows how far it came."
        ) from None
    _tidy(executed, nbformat.read(path, as_version=4))
    write_file(root / "build" / "notebooks" / path.name, nbformat.writes(executed).encode())
    failed.unlink()
    return executed


def _derive_again(name: str, root: Path) -> None:
    """Remake the derived tables that a stage reads, unless they are known to be fresh."""
    for path in map(Path, map(str, read_stages(root).get(name, {}).get("deps") or [])):
        if path.parent == Path("data/derived") and (root / path).exists():
            notebook, changes = maker(root, path.stem), changes_since(root, path.stem)
            # One with no record may be the reader's, unless it is among the shipped notebook's.
            if notebook != name and (changes or (changes is None and path.stem in DERIVED_SERIES)):
                warn(f"{path.as_posix()} is out of date, so {notebook} runs first.")
                run_stage(notebook, root)


def run_stage(name: str, root: Path, changes: Mapping[str, Any] | None = None) -> None:
    """Validate the parameters, run notebooks/<name>.ipynb and keep it in build/notebooks/."""
    path = root / "notebooks" / f"{name}.ipynb"
    if not path.is_file():
        known = ", ".join(sorted(p.stem for p in path.parent.glob("*.ipynb")))
        raise InputError(f"there is no notebook {name}; there are {known}")
    params = load_params(changes, root / "params.yaml")
    require_downloads(root, params)
    _derive_again(name, root)
    executed = None
    with steady_inputs(root, name), new_results(root, name):
        if not changes and rejudged(root, name, params):
            print(f"Only the claims of {name} changed, so they were judged from its saved tables.")
        else:
            forget(root, name)
            executed = _execute(path, root, changes)
    if executed:
        write_lecture(root, name, executed, "changed " * bool(changes) + params.profile)
    if not changes:
        remember(root, name)
