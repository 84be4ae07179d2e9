"""Progress bars are for a terminal or a notebook. A log has a line for each stage."""

import os
import re
import subprocess
import sys
from contextlib import suppress

import nbformat
import pytest
from nbclient import NotebookClient

from storagelab.pipeline.stage import own_kernel
from storagelab.sweep.cases import Sweep
from tests.scratch import run
from tests.toy import SEEDED, toy_copy, write_notebook

SWEEP = """from storagelab.sweep.cases import Sweep
Sweep(workers=1)(lambda case, rng: case, range(3), "three days")"""
ONE_LINE = rf"{SEEDED} took \d+ s and [\d.]+ GB\.\n"
pytestmark = pytest.mark.slow


@pytest.fixture
def copy(tmp_path):
    write_notebook(folder := toy_copy(tmp_path / "copy"), SEEDED, SWEEP)
    return folder


def test_a_stages_log_is_one_line(copy):
    assert re.fullmatch(ONE_LINE, run(copy, "storagelab", "run", SEEDED))


@pytest.mark.skipif(os.name == "nt", reason="sends a signal")
def test_the_interrupt_with_which_jupyter_ends_a_kernel_prints_no_error(copy):
    write_notebook(copy, SEEDED, "import signal\nsignal.raise_signal(signal.SIGINT)")
    assert re.fullmatch(ONE_LINE, run(copy, "storagelab", "run", SEEDED))


def test_a_terminal_shows_the_cells_and_the_cases(copy):
    termios = pytest.importorskip("termios")
    screen, terminal = os.openpty()
    termios.tcsetwinsize(terminal, (24, 100))
    command, shown = [sys.executable, "-m", "storagelab", "run", SEEDED], b""
    stage = subprocess.Popen(command, cwd=copy, stderr=terminal)
    with stage, os.fdopen(screen, "rb", 0) as file:
        os.close(terminal)
        with suppress(OSError):  # which is how Linux says that the terminal has closed
            while more := file.read(4096):
                shown += more
    assert re.search(rf"{SEEDED}: +0%.*three days: +0%", shown.decode(), re.DOTALL)


def test_a_sweep_has_a_bar_in_a_notebook_and_none_in_a_scripts_log(capsys):
    Sweep(workers=1)(lambda case, rng: case, range(3))
    assert capsys.readouterr().err == ""
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(SWEEP)])
    with own_kernel() as kernel:
        NotebookClient(notebook, kernel_name=kernel).execute()
    assert "three days:" in "".join(x.get("text", "") for x in notebook.cells[0].outputs)
