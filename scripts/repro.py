"""`dvc repro` on two cores: first the notebooks that are due, two at a time, and then the rest.

DVC runs one stage after another, and much of a notebook uses one core: importing, compiling and
drawing. A notebook that fails here is left to the last step, which runs it again and stops.
"""

import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path
from tempfile import TemporaryDirectory

from joblib import cpu_count

from storagelab.core.workspace import SHARING_CORES, working_copy
from storagelab.inputs.params import load_params
from storagelab.pipeline.fingerprint import command, read_stages
from storagelab.pipeline.usage import metered

# The slowest notebooks start first, so that no core waits at the end.
SLOWEST = ["06", "03", "05", "02", "07", "04", "12", "09", "08"]


def due(root: Path) -> list[str]:
    """The notebooks that are out of date, and read no other's results."""
    status = subprocess.run(["dvc", "status", "--json"], stdout=subprocess.PIPE, check=True)
    stale = json.loads(status.stdout)
    names = [
        name
        for name, stage in read_stages(root).items()
        if name in stale and stage.get("cmd") == command(name) and not stage.get("frozen")
        if not any(str(path).startswith("figures") for path in stage.get("deps") or [])
    ]
    first = [name for number in SLOWEST for name in names if name.startswith(f"{number}_")]
    return list(dict.fromkeys(first + names))


def run_in_pairs(names: list[str]) -> None:
    """Each has half of the cores for its sweeps, until the last one is alone."""
    with TemporaryDirectory() as folder:
        (sharing := Path(folder, "sharing")).touch()
        variables = os.environ | {SHARING_CORES: str(sharing)}
        repro, pool = ["dvc", "--wait-for-lock", "repro", "--single-item"], ThreadPoolExecutor(2)
        runs = [pool.submit(subprocess.run, [*repro, name], env=variables) for name in names]
        try:
            for finished, _ in enumerate(as_completed(runs), start=1):
                if finished == len(runs) - 1:
                    sharing.unlink()
        finally:
            pool.shutdown(cancel_futures=True)


def main() -> int:
    root = working_copy()
    if (load_params().workers or cpu_count()) > 1:
        subprocess.run(["dvc", "repro", "--quiet", "fingerprint"], check=True)
        if len(names := due(root)) > 1:
            with metered("notebooks", root):
                run_in_pairs(names)
    return subprocess.run(["dvc", "repro"]).returncode


if __name__ == "__main__":
    try:
        sys.exit(main())
    except subprocess.CalledProcessError as error:  # DVC has said why
        sys.exit(error.returncode)
    except KeyboardInterrupt:  # and so has the stage
        sys.exit(130)
