"""Every shell command in the README and the manual is run here, or has a reason why not."""

import re
import shutil
import socket
from contextlib import ExitStack, contextmanager, suppress

import psutil
import pytest

from storagelab import InputError
from storagelab.core.workspace import template
from storagelab.sweep.cases import Sweep
from technologies.params import Params
from tests import FIXTURES
from tests.scratch import edit
from tests.sweep.test_sweep import wait_for
from tests.toy import SEEDED, begin, commit_all, shell, toy_checkout

PROGRAMS = (
    "apt|bash|brew|cd|conda|cp|curl|dask|dvc|export|git|glpsol|jupyter|make|mamba|micromamba|mypy"
    "|papermill|pip|py|pytest|python3?|rm|ruff|sbatch|sed|sh|source|srun|storagelab|uv|wget"
)
INLINE = re.compile(rf"(\w+=\S+ )*(({PROGRAMS}) .+|make|pytest|mypy)")
PLACEHOLDERS = {
    "data/own/FILE": "data/own/example_export.csv --tz Europe/Rome",
    "FILE": "case33",
    "DIR": "build/copy",
    "[STAGE]": SEEDED,
    "NOTEBOOK": SEEDED,
}

# These run in order in one git checkout, whose notebooks are toys; each must print its pattern.
BEFORE_AN_EDIT = {
    "source .venv/bin/activate": r"\A\Z",
    "storagelab check": "params.yaml is valid",
    "make": "Running stage 'book'",
    "dvc repro": "Stage 'book' didn't change",
    "dvc repro [STAGE]": f"Stage '{SEEDED}' didn't change",
    "dvc repro 00_data": "Stage '00_data' didn't change",
    "dvc repro 11_your_own_data": "Stage '11_your_own_data' didn't change",
    "dvc status": "always changed",
    "dvc metrics show": rf"{SEEDED}/metrics.json +1",
    "storagelab fingerprint": "fingerprint took",
    "storagelab inspect FILE": "33",
    "storagelab inspect data/own/FILE": "step",
    "storagelab inspect meter.csv --tz Europe/Rome": "step",
    "storagelab inspect grid.m": "Losses",
    "storagelab init DIR": "Laid out the paper",
    "storagelab init DIR --profile smoke": "Laid out the smoke",
    "storagelab init course --student --profile smoke": "Laid out the smoke",
    "cd course": r"\A\Z",
}
# Then all is committed, and the seed becomes 2.
AFTER_AN_EDIT = {
    "dvc params diff": "seed +1 +2",
    "storagelab run NOTEBOOK": f"{SEEDED} took",
    "storagelab run 00_data": "00_data took",
    "dvc metrics diff": "seed +1.0 +2.0 +1.0",
    "dvc plots diff": "index.html",
    "storagelab compare --accept": "Wrote data/reference",
    "storagelab compare": "All .* equal the reference",
    "storagelab book": "Open .*index.html",
    "storagelab book --student": "Open .*student-book.index.html",
    "make student-book": "Open .*student-book.index.html",
    "dvc exp run --set-param seed=3": "Ran experiment",
    "dvc exp show": "workspace.* 3 ",
    "dvc config core.no_scm true": r"\A\Z",
    "dvc config --unset core.no_scm": r"\A\Z",
}
LABS = ["make lab", "storagelab lab"]
CLUSTER = [
    "dask scheduler --host 127.0.0.1 --port 8786 &",
    "dask worker tcp://127.0.0.1:8786 --nworkers 2 --nthreads 1 &",
]
RUN_BY_CI = ["make lint", "make test", "make test SLOW=1"]
NOT_RUN = {
    "needs a network": [
        "apt install glpk-utils",
        "brew install glpk",
        "conda env create --file environment.yml",
        "micromamba create --file environment.yml",
        "make lock",
        "pip install .",
        "pip install pypsa",
        "pip install rdata",
    ],
    "needs Windows; `make` and `make test` run the same script": [
        "py scripts/make.py",
        "py scripts/make.py test",
    ],
    "needs the conda environment": ["conda activate storagelab"],
    "needs a SLURM cluster": [
        'address="tcp://$(hostname):8786"',
        "dask scheduler --port 8786 &",
        'srun dask worker "$address" --nworkers 1 --nthreads 1 &',
        'sed -i "s|^scheduler:.*|scheduler: $address|" params.yaml',
    ],
    "measures speed, for minutes on an idle machine": [
        "make bench",
        "make bench ONLY=cells",
        "make bench ONLY=island",
        "make bench ONLY=pipeline",
    ],
    "needs the downloads, and a whole run": ["make sources", "python scripts/record_sources.py"],
    "is run by test_layout.py, on the real results": ["python scripts/update_readme.py"],
    "is run by test_smoke.py, with every other stage": ["dvc repro 12_prices_and_tariffs"],
    "is run by test_downloads.py, against a local server": ["storagelab download"],
    "is run by test_export.py": [
        "storagelab export NAME",
        'storagelab export "Sevgen Fig. 2.12" --to paper',
        "storagelab export --all --to paper",
    ],
    "is run by test_new_study.py": [
        "storagelab new",
        "storagelab new NOTEBOOK",
        "storagelab new 13_my_study",
        "dvc repro 13_my_study",
    ],
}
LISTED = {*BEFORE_AN_EDIT, *AFTER_AN_EDIT, *LABS, *CLUSTER, *RUN_BY_CI}
LISTED |= {command for commands in NOT_RUN.values() for command in commands}


def commands_in(page):
    """Each line of a shell block, and each span of code that begins with a program."""
    fence = re.compile(r"^ *```(\w*)\n(.*?)^ *```", re.DOTALL | re.MULTILINE)
    spans = (" ".join(span.split()) for span in re.findall("`([^`]+)`", fence.sub("", page)))
    lines = [span for span in spans if INLINE.fullmatch(span)]
    for language, block in fence.findall(page):
        rows = [row.strip() for row in block.replace("\\\n", " ").splitlines()]
        if language in ("sh", "bash", "shell"):
            lines += rows
        else:
            lines += [row[2:] for row in rows if row.startswith("$ ")]
            lines += [row for row in rows if not language and INLINE.fullmatch(row)]
    parts = (part for line in lines for part in re.sub("(^| )#.*", "", line).split("&&"))
    return {" ".join(part.split()) for part in parts} - {""}


def test_commands_are_found_in_blocks_tables_and_sentences():
    page = "Run `dvc\nfly` on `dvc.yaml`, | `A=1 make` |\n```sh\nx && y  # z\n```\n"
    page += "```console\n$ ask\nanswer\n```\n```python\nmake = 1\n```"
    assert commands_in(page) == {"dvc fly", "A=1 make", "x", "y", "ask"}


def test_every_command_shown_is_run_or_has_a_reason():
    pages = [template() / "README.md", *template().glob("docs/*.md")]
    shown = {name for page in pages for name in commands_in(page.read_text(encoding="utf-8"))}
    assert shown - LISTED == set(), "add each to a list at the top of this file"
    script = (template() / ".ci/run").read_text(encoding="utf-8")
    assert all(f"\n{command}" in script for command in RUN_BY_CI)


@pytest.fixture
def checkout(tmp_path):
    return toy_checkout(tmp_path / "checkout")


@pytest.mark.slow
def test_the_commands_do_what_the_manual_says(checkout):
    def follow(commands):
        for shown, pattern in commands.items():
            typed = " ".join(PLACEHOLDERS.get(word, word) for word in shown.split())
            assert re.search(pattern, output := shell(checkout, typed)), f"{shown}\n{output}"
            shutil.rmtree(checkout / PLACEHOLDERS["DIR"], ignore_errors=True)

    shutil.copy(checkout / "data/own/example_export.csv", checkout / "meter.csv")
    shutil.copy(FIXTURES / "four_buses.m", checkout / "grid.m")
    follow(BEFORE_AN_EDIT)
    shutil.rmtree(checkout / "course")
    commit_all(checkout)
    edit(checkout / "params.yaml", "seed: 1", "seed: 2")
    follow(AFTER_AN_EDIT)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


@contextmanager
def serving(folder, command, ready, **variables):
    """Keep a server running from the moment that it prints `ready`."""
    log = folder.parent / f"{command.split()[1]}.log"
    with log.open("wb") as file:
        process = begin(folder, command.removesuffix(" &"), file, **variables)
    try:
        wait_for(lambda: ready in log.read_bytes() or process.poll() is not None)
        assert process.poll() is None, log.read_text()
        yield log
    finally:
        with suppress(psutil.NoSuchProcess):
            for member in [parent := psutil.Process(process.pid), *parent.children(recursive=True)]:
                with suppress(psutil.NoSuchProcess):
                    member.kill()
        process.wait()


@contextmanager
def jupyterlab(folder, command, home):
    """The address that JupyterLab prints, and the folder that it serves."""
    settings = f"c.ServerApp.port = {free_port()}\nc.ServerApp.ip = '127.0.0.1'\n"
    settings += "c.ServerApp.allow_root = True\nc.LabApp.open_browser = False\n"
    settings += "c.LabApp.extension_manager = 'readonly'\n"  # or it would ask PyPI
    settings += "c.LabApp.news_url = None\n"
    (home / "jupyter_lab_config.py").write_text(settings)
    homes = [f"JUPYTER_{kind}_DIR" for kind in ("CONFIG", "RUNTIME", "DATA")]
    with serving(folder, command, b"Use Control-C", **dict.fromkeys(homes, str(home))) as log:
        printed = log.read_text()
        yield re.search(r"http://127\S+", printed)[0], re.search("directory: (.+)", printed)[1]


@pytest.mark.slow
@pytest.mark.parametrize("command", LABS)
def test_jupyterlab_serves_the_whole_copy_from_its_first_page(checkout, tmp_path, command):
    with jupyterlab(checkout, command, tmp_path) as (address, folder):
        assert folder == str(checkout)
        assert "/lab/tree/notebooks/README.md?token=" in address


@pytest.mark.slow
def test_the_manuals_cluster_solves_a_sweep_unless_it_has_other_versions(checkout, monkeypatch):
    pytest.importorskip("distributed")
    port = str(free_port())
    scheduler, worker = (command.replace("8786", port) for command in CLUSTER)
    with ExitStack() as servers:
        dashboard = " --dashboard-address 127.0.0.1:0 &"
        servers.enter_context(serving(checkout, scheduler[:-2] + dashboard, b"Scheduler at"))
        servers.enter_context(serving(checkout, worker[:-2] + dashboard, b"Registered to"))
        sweep = Sweep(scheduler=f"tcp://127.0.0.1:{port}")
        assert sweep(lambda case, rng: case**2, range(4)) == [0, 1, 4, 9]
        assert sweep(lambda case, rng: list(Params.model_fields)[-1], [0]) == ["technologies"]
        monkeypatch.setattr("storagelab.sweep.cases.versions", lambda: {"numpy": "1.0"})
        with pytest.raises(InputError, match="worker has another version of numpy"):
            sweep(lambda case, rng: case, range(4))
