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
from storagelab.core.files import require_closed, result_files, write_file
from storagelab.core.notices import WATCHED, is_watched
from storagelab.core.workspace import IN_STAGE, PARAMS_ALONE
from storagelab.inputs.downloads import require_downloads
from storagelab.inputs.params import load_params
from storagelab.pipeline.fingerprint import steady_inputs
from storagelab.report.lecture import tidy, write_lecture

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


def _failure(name: str, error: papermill.PapermillExecutionError, kept: Path) -> str:
    trace = re.sub(r"\x1b\[[0-9;]*m", "", "\n".join(error.traceback))
    cause = trace[trace.rfind(f"\n{error.ename}:") + 1 :] if f"\n{error.ename}:" in trace else ""
    code = "\n".join(f"    {line}" for line in error.source.splitlines())
    return (
        f"the full traceback is in {kept}\n\n{code}\n\n"
        f"notebooks/{name}.ipynb failed in cell {error.cell_index + 1} (In [{error.exec_count}]), "
        f"shown above.\n{cause.strip() or f'{error.ename}: {error.evalue}'}"
    )


def _literal(path: Path) -> str:
    """papermill takes a path for a format string."""
    return str(path).replace("{", "{{").replace("}", "}}")


def _execute(path: Path, root: Path, changes: Mapping[str, Any] | None) -> Any:
    name = path.stem
    failed = root / "build" / "failed" / path.name
    failed.parent.mkdir(parents=True, exist_ok=True)
    logging.getLogger("papermill").setLevel(logging.ERROR)
    variables = {IN_STAGE: "1", PARAMS_ALONE: "" if changes else "1"}
    variables[WATCHED] = "1" if is_watched() else ""
    bar = {"desc": name, "leave": False, "mininterval": 0.5} if is_watched() else False
    # After Ctrl-C, joblib would list the locks that it then clears away.
    variables["PYTHONWARNINGS"] = f"{os.environ.get('PYTHONWARNINGS', '')},ignore:resource_tracker"
    try:
        with own_kernel(**variables) as kernel:
            # In the main thread nbclient would take Ctrl-C over, and answer with tracebacks.
            executed = (
                ThreadPoolExecutor(1)
                .submit(
                    papermill.execute_notebook,
                    _literal(path),
                    _literal(failed),
                    parameters={"changes": dict(changes)} if changes else None,
                    kernel_name=kernel,
                    cwd=str(path.parent),
                    progress_bar=bar,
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
    tidy(executed, nbformat.read(path, as_version=4))
    write_file(root / "build" / "notebooks" / path.name, nbformat.writes(executed).encode())
    failed.unlink()
    return executed


def _times_written(root: Path, notebook: str) -> dict[Path, int]:
    return {path: path.stat().st_mtime_ns for path in result_files(root / "figures" / notebook)}


def run_stage(name: str, root: Path, changes: Mapping[str, Any] | None = None) -> None:
    """Validate the parameters, run notebooks/<name>.ipynb and keep it in build/notebooks/."""
    path = root / "notebooks" / f"{name}.ipynb"
    if not path.is_file():
        known = ", ".join(sorted(p.stem for p in path.parent.glob("*.ipynb")))
        raise InputError(f"there is no notebook {name}; there are {known}")
    params = load_params(changes, root / "params.yaml")
    require_downloads(root, params)
    before = _times_written(root, name)
    require_closed(before)  # now, and not only after minutes of work
    with steady_inputs(root, name):
        executed = _execute(path, root, changes)
    if before and before == _times_written(root, name):
        raise StageError(
            f"notebooks/{name}.ipynb saved nothing, so figures/{name}/ is that of an earlier run. "
            "End the notebook with `report.finish()`, or delete the folder."
        )
    write_lecture(root, name, executed, f"changed {params.profile}" if changes else params.profile)
