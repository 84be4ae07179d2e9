"""A warm start gives a program all that a usual one does."""

import json
import os
import subprocess
import sys

import psutil
import pytest

from tests.sweep.test_sweep import wait_for
from tests.warm import ALL_COLD, COLD

PROGRAM = """
import atexit, json, os, sys
atexit.register(print, "the end", file=sys.stderr)
loaded = [name in sys.modules for name in ("storagelab", "pandas")]
import beside, elsewhere
facts = sys.argv[1:], os.getcwd(), os.environ["WORD"], input(), sys.dont_write_bytecode
os.write(int(sys.argv[1]), b"through an open file")
print(json.dumps([loaded, __name__, *facts]))
"""


def outcome(folder, *arguments, **variables):
    variables |= {"WORD": "é", "PYTHONPATH": str(folder / "site"), "PYTHONDONTWRITEBYTECODE": "1"}
    with (folder / "written").open("wb") as file:
        done = subprocess.run(
            [sys.executable, *arguments, str(file.fileno()), "two words"],
            cwd=folder,
            env=os.environ | variables,
            input="typed",
            capture_output=True,
            text=True,
            pass_fds=[file.fileno()],
        )
    loaded, *facts = json.loads(done.stdout)
    last_lines = done.stderr.splitlines()[-2:]
    return loaded, [facts, done.returncode, last_lines, (folder / "written").read_bytes()]


pytestmark = pytest.mark.skipif(ALL_COLD, reason="all processes start cold")


@pytest.mark.parametrize(
    ("way", "ending", "status"),
    [("-c", "", 0), ("-m", "sys.exit(3)", 3), ("", "1 / 0", 1), ("", "sys.exit('why')", 1)],
)
def test_a_program_sees_and_does_the_same(tmp_path, way, ending, status):
    (tmp_path / "site").mkdir()
    for name in ("beside.py", "site/elsewhere.py"):
        (tmp_path / name).touch()
    (tmp_path / "program.py").write_text(code := PROGRAM + ending)
    arguments = {"-c": ["-c", code], "-m": ["-m", "program"], "": ["program.py"]}[way]
    warm, cold = outcome(tmp_path, *arguments), outcome(tmp_path, *arguments, **COLD)
    assert (warm[0], cold[0]) == ([False, True], [False, False])
    assert warm[1] == cold[1]
    assert warm[1][1] == status


def test_killing_the_program_ends_its_fork_and_what_that_started():
    code = "import os, subprocess; child = subprocess.Popen(['sleep', '600'])\n"
    code += "print(os.getpid(), child.pid, flush=True); child.wait()"
    with subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE) as client:
        family = [psutil.Process(int(pid)) for pid in client.stdout.readline().split()]
        client.kill()
        assert client.stdout.read() == b""  # none of them holds the pipe any more
    wait_for(lambda: not family[0].is_running())
