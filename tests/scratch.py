"""Running commands in a scratch working copy, as a user would."""

import os
import subprocess
import sys

from storagelab.pipeline.init import lay_out


def start(folder, *command, **variables):
    """Start `python -m command` with the environment active; its output goes to a log."""
    with folder.with_suffix(".log").open("wb") as log:
        return subprocess.Popen(
            [sys.executable, "-m", *command],
            cwd=folder,
            env={**os.environ, "PYTHONUTF8": "1", **variables},
            stdout=log,
            stderr=subprocess.STDOUT,
        )


def finish(folder, process, fails=False):
    failed = bool(process.wait())
    log = folder.with_suffix(".log").read_text(encoding="utf-8")
    assert failed == fails, log[-6000:]
    return log


def run(folder, *command, fails=False, **variables):
    return finish(folder, start(folder, *command, **variables), fails)


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8", newline="\n")


def smoke_copy(folder, workers):
    lay_out(folder, "smoke")
    edit(folder / "params.yaml", "workers: 0", f"workers: {workers}")
    return folder
