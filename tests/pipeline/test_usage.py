"""The time and memory of a stage."""

import json

import pytest

from tests.scratch import run
from tests.toy import SEEDED, toy_copy, write_notebook


@pytest.mark.slow
def test_a_stages_usage_includes_its_kernel(tmp_path):
    """The runner alone has a quarter of this memory, and waits."""
    copy = toy_copy(tmp_path / "copy")
    work = "import time\nheld = b'x' * 900_000_000\nend = time.process_time() + 4\n"
    write_notebook(copy, SEEDED, f"{work}while time.process_time() < end: pass")
    run(copy, "storagelab", "run", SEEDED)
    used = json.loads((copy / "build/usage.json").read_bytes())[SEEDED]
    assert used["peak_gb"] > 0.9
    assert used["cpu_seconds"] >= 4
