"""A working copy whose notebooks are a few lines long."""

import json
import os
import shutil
import subprocess
import venv

import nbformat
import pytest

from storagelab.core.workspace import template
from storagelab.inputs.params import read_yaml
from storagelab.pipeline.init import lay_out

SEEDED = "11_your_own_data"


def write_notebook(folder, name, *cells, changes="{}"):
    """A notebook with a parameters cell, the call of `start`, and then `cells`."""
    begin = f"from storagelab.notebook import start\nparams, report, _ = start({name!r}, changes)"
    code = [nbformat.v4.new_code_cell(source) for source in (f"changes = {changes}", begin, *cells)]
    code[0].metadata["tags"] = ["parameters"]
    notebook = nbformat.v4.new_notebook(cells=code)
    notebook.metadata["kernelspec"] = {"name": "python3", "display_name": "", "language": "python"}
    nbformat.write(notebook, folder / "notebooks" / f"{name}.ipynb")


def toy_copy(folder):
    """The real pipeline and data, with no claims or exhibits for a toy notebook to account for."""
    lay_out(folder, "smoke")
    for pattern in ("claims.yaml", "exhibits.csv"):
        for path in folder.glob(f"data/published/*/{pattern}"):
            path.unlink()
    return folder


def begin(folder, command, output, **variables):
    """Start a shell command with the environment active."""
    # Under `make test`, or in a git hook, these would reach the commands.
    usual = {k: v for k, v in os.environ.items() if not k.startswith(("GIT_", "MAKE", "MFLAGS"))}
    return subprocess.Popen(
        ["bash", "-c", command],
        cwd=folder,
        env={**usual, "PYTHONUTF8": "1", **variables},
        stdin=subprocess.DEVNULL,
        stdout=output,
        stderr=subprocess.STDOUT,
    )


def shell(folder, command):
    """What a shell command prints. It must succeed."""
    process = begin(folder, command, subprocess.PIPE)
    output = process.communicate()[0].decode()
    assert process.returncode == 0, f"{command}\n{output[-4000:]}"
    return output


def commit_all(folder):
    shell(
        folder, "git init -q && git config user.name Toy && git config user.email toy@example.org"
    )
    shell(folder, "git add --all && git commit -q --no-verify --no-gpg-sign -m Toy")


def toy_checkout(folder):
    """The project as git checks it out and `make env` leaves it, cut down to two toy notebooks."""
    if not all(map(shutil.which, ("bash", "git", "make"))):
        pytest.skip("needs bash, git and make")
    if "$Format" not in (template() / ".dvc/config").read_text(encoding="utf-8"):
        pytest.skip("this is a source archive, and has no checkout's settings")
    toy_copy(folder)
    (folder / "scripts").mkdir()
    for name in (
        ".dvc/config",
        "Makefile",
        "pyproject.toml",
        "requirements.lock",
        *(f"scripts/{name}.py" for name in ("make", "make_env", "repro", "supported")),
    ):
        shutil.copy(template() / name, folder / name)
    pages = "notebooks/*.ipynb", "homework/*.ipynb", "docs/*.md"  # test_book.py has the whole book
    for pattern in (*pages, "data/reference/*.json"):
        for path in list(folder.glob(pattern)):
            path.unlink()
    curve = "import pandas\ny = pandas.Series([0, params.seed], name='y_kw').rename_axis('hour')"
    results = curve, "report.table(y, 'curve', 'A line.')", "report.metric('seed', params.seed)"
    for name in ("00_data", SEEDED):
        write_notebook(folder, name, *results, "report.finish()")
    stages = read_yaml(folder / "dvc.yaml")["stages"]
    kept = {name: stages[name] for name in ("fingerprint", "00_data", SEEDED, "compare", "book")}
    pipeline = {"stages": kept, "metrics": [f"figures/{SEEDED}/metrics.json"]}
    pipeline["plots"] = [{f"figures/{SEEDED}/curve.csv": {"x": "hour", "y": "y_kw"}}]
    (folder / "dvc.yaml").write_text(json.dumps(pipeline, indent=1))
    venv.create(folder / ".venv")  # empty, so that the programs are those that run the tests
    (folder / ".venv/bin/python").unlink()
    (folder / ".venv/.ready").touch()
    commit_all(folder)
    return folder


def metrics(folder, name):
    return read_yaml(folder / "figures" / name / "metrics.json")
