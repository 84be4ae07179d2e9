"""Code that changes while Python runs, as it does under JupyterLab, is never served stale."""

import os
import shutil
import subprocess
import sys
import textwrap

import pytest

from storagelab.core.digest import module_state
from storagelab.core.versions import versions
from storagelab.core.workspace import PACKAGE
from storagelab.sweep import cases as sweep
from storagelab.sweep import workers
from tests import ROOT

pytestmark = pytest.mark.slow  # nearly each starts Python anew, some several times

NOTEBOOKS = ROOT / "notebooks"
PRELUDE = """
import importlib
from pathlib import Path
from storagelab.sweep.cases import Sweep
def show(f, workers=1):
    print(*set(Sweep(0, workers, Path("cases"))(f, range(3))))
def edit(name, old, new):
    Path(name).write_text(Path(name).read_text().replace(old, new))
"""
MODEL = "RATE = 1\ndef cost():\n    return RATE * 10\n"
COMPILED = (
    "from storagelab.core.jit import compiled\nRATE = 1\n@compiled\ndef rate():\n    return RATE\n"
)


def session(folder, *cells, **variables):
    """Run `cells` in a new Python; the words that it prints, and its notices."""
    code = "\n".join([PRELUDE, *map(textwrap.dedent, cells)])
    variables |= {"PYTHONDONTWRITEBYTECODE": "1", "NUMBA_CACHE_DIR": str(folder / "numba")}
    done = subprocess.run(
        [sys.executable, "-c", code],
        cwd=folder,
        env=os.environ | variables,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.split(), done.stderr


@pytest.fixture
def library(tmp_path):
    """A folder with its own copy of the library, and in that a toy model."""
    shutil.copytree(PACKAGE, tmp_path / "storagelab")
    (tmp_path / "storagelab/models/toy.py").write_text(MODEL)
    return tmp_path


USE = "from storagelab.models import toy\ndef f(case, rng): return toy.cost()"
EDIT = "edit('storagelab/models/toy.py', '* 10', '* 20')"


@pytest.mark.parametrize("count", [1, 2])
def test_a_model_edited_after_it_was_loaded_does_not_poison_the_kept_cases(library, count):
    assert session(library, USE, EDIT, f"show(f, {count})")[0] == ["10"]
    assert session(library, USE, "show(f)")[0] == ["20"]


def test_an_edit_is_told_of_and_a_reload_reaches_workers_that_live_on(library):
    reload = "import sys; print('RELOAD', file=sys.stderr); importlib.reload(toy)"
    printed, notices = session(library, USE, "show(f, 2)", EDIT, "show(f, 2)", reload, "show(f, 2)")
    before, after = notices.split("RELOAD")
    assert printed == ["10", "10", "20"]
    assert "storagelab.models.toy changed on disk" in before
    assert "storagelab:" not in after
    assert session(library, USE, "show(f)")[0] == ["20"]


def test_a_patched_constant_counts_whatever_the_workers(library):
    printed, notices = session(
        library, USE, "toy.RATE = 3", "show(f, 2)", "toy.RATE = 1", "show(f)"
    )
    assert printed == ["30", "10"]
    assert "runs on one core" in notices


@pytest.mark.parametrize(
    "helper",
    [
        "import inner\ndef cost(): return inner.cost()",
        "from inner import cost",
        "def cost():\n    from inner import cost\n    return cost()",
    ],
)
def test_a_helpers_own_imports_count(tmp_path, helper):
    (tmp_path / "helper.py").write_text(f"import threading\nLOCK = threading.Lock()\n{helper}")
    (tmp_path / "inner.py").write_text(MODEL)
    use = "import helper\nshow(lambda case, rng: helper.cost())"
    assert session(tmp_path, use, "edit('inner.py', '= 1', '= 2')")[0] == ["10"]
    assert session(tmp_path, use)[0] == ["20"]


def test_a_functions_attribute_counts(tmp_path):
    def f(case, rng):
        return f.rate

    for f.rate in (1, 2):
        assert sweep.Sweep(0, 1, tmp_path)(f, [0]) == [f.rate]


def test_another_version_of_a_solver_solves_again(tmp_path, monkeypatch, capsys):
    for glpk in ("5.0", "5.0", "5.1"):
        monkeypatch.setattr(sweep, "versions", lambda glpk=glpk: versions() | {"GLPK": glpk})
        sweep.Sweep(0, 1, tmp_path)(lambda case, rng: print("solving"), [0])
    assert capsys.readouterr().out.count("solving") == 2


def test_a_worker_with_another_numpy_is_not_used(capsys):
    setting = workers.Setting(versions() | {"numpy": "1.0"}, {})
    job = sweep.cloudpickle.dumps((lambda case, rng: os.getpid(), 0))
    results = dict(workers.locally(job, {0: 0, 1: 1}, setting, 2))
    assert [sweep.pickle.loads(results[n]) for n in (0, 1)] == [os.getpid()] * 2
    assert "numpy is not the same here" in capsys.readouterr().err


def test_compiled_code_is_kept_under_the_code_that_was_loaded(library):
    (library / "storagelab/models/toy.py").write_text(COMPILED)
    caller = (
        "from storagelab.models.toy import compiled, rate\n@compiled\ndef cost(): return rate()"
    )
    (library / "storagelab/models/caller.py").write_text(caller)
    load = "from storagelab.models import toy"
    call = "from storagelab.models.caller import cost\nprint(cost(), len(cost.stats.cache_hits))"
    edit = "edit('storagelab/models/toy.py', '= 1', '= 2')"
    assert session(library, load, edit, call)[0] == ["1", "0"]
    assert session(library, load, "toy.RATE = 5", call)[0] == ["5", "0"]
    assert session(library, call)[0] == ["2", "0"]
    assert session(library, call)[0] == ["2", "1"]


def test_a_constant_patched_after_compiling_is_told_of_and_nothing_is_kept(library):
    (library / "storagelab/models/toy.py").write_text(COMPILED)
    use, patch = USE.replace("cost", "rate"), "toy.RATE = 5"
    assert "are not kept" in session(library, use, "toy.rate()", patch, "show(f)")[1]
    assert session(library, use, patch, "show(f)")[0] == ["5"]


def test_the_library_has_one_state_in_every_process(tmp_path):
    """Or workers would be refused: no module that computes may hold what changes as it runs."""
    paths = [
        path for name in ("models", "solve", "studies") for path in PACKAGE.glob(f"{name}/**/*.py")
    ]
    paths = [path.relative_to(PACKAGE.parent) for path in paths]
    own = [
        path
        for path in NOTEBOOKS.glob("*/*.py")
        if path.stem in ("params", "inputs", "experiments")
    ]
    paths += [path.relative_to(NOTEBOOKS) for path in own]
    names = [".".join(path.with_suffix("").parts).removesuffix(".__init__") for path in paths]
    code = f"""
        from storagelab.core.digest import module_states
        print(*(f"{{name}}={{x}}" for name, x in module_states({names}).items()))
    """
    path = os.pathsep.join(sys.path)
    theirs = dict(word.split("=") for word in session(tmp_path, code, PYTHONPATH=path)[0])
    assert set(names) <= set(theirs)
    assert {name: module_state(name) for name in theirs} == theirs


RATE = "from storagelab.models.toy import rate\nprint(rate(), len(rate.stats.cache_hits))"


@pytest.mark.parametrize("damage", [lambda x: b"", lambda x: x[:512] + bytes(512) + x[1024:]])
def test_damaged_machine_code_is_compiled_again(library, damage):
    (library / "storagelab/models/toy.py").write_text(COMPILED)
    session(library, RATE)
    (kept,) = library.glob("numba/*")
    kept.write_bytes(damage(kept.read_bytes()))
    assert [session(library, RATE)[0] for _ in range(2)] == [["1", "0"], ["1", "1"]]


def test_python_can_call_what_was_first_compiled_for_other_compiled_code(library):
    caller = "@compiled\ndef cost(): return 10 * rate()"
    (library / "storagelab/models/toy.py").write_text(COMPILED + caller)
    calls = "from storagelab.models.toy import *\nprint(cost(), rate())"
    assert [session(library, calls)[0] for _ in range(2)] == [["10", "1"]] * 2


def test_whoever_watches_is_told_once_of_compiling(library):
    (library / "storagelab/models/toy.py").write_text(COMPILED + "@compiled\ndef no(): return 0")
    calls = "from storagelab.models.toy import *\nrate(), no()"
    said = [session(library, calls, STORAGELAB_WATCHED="1")[1] for _ in range(2)]
    assert [text.count("compiling") for text in said] == [1, 0]


def test_code_runs_uncached_where_no_cache_can_be_written(library):
    (library / "storagelab/models/toy.py").write_text(COMPILED)
    (library / "numba").touch()  # a file in the folder's place stops even root
    assert session(library, RATE)[0] == ["1", "0"]
    patch = "from storagelab.models import toy\ntoy.RATE = 2"
    assert session(library, patch, RATE)[0] == ["2", "0"]
    assert list(library.rglob("*.nb?")) == []
