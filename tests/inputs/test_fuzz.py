"""Any input gives a result or an `InputError`. STORAGELAB_MUTATIONS sets the tries a file."""

import os
import re
import tracemalloc
import zlib
from contextlib import suppress

import numpy as np
import pytest

from storagelab import InputError, read_feeder, read_series
from storagelab.inputs.inspection import inspect_file
from tests import CASES, FIXTURES
from tests.inputs.series.test_cases import SERIES

TRIES = int(os.environ.get("STORAGELAB_MUTATIONS", 15))
PIECES = [
    *(bytes([byte]) for byte in b"019,;:./-\"' \n\t#%e[](){}=^*\xff\0"),
    *(b"", b"1e308", b"-1e308", b"9" * 30, b"NaN", b"Inf", b"null", b"24:00", b"+14:00", b"2200"),
    *(b"1900-01-01", b"return", b"...\n", b"%{\n", b"mpc.bus", b"(:, :)", b"\xd9\xa3", b"\xc2\xb2"),
]

pytestmark = pytest.mark.filterwarnings("error", "ignore::UserWarning")


def mutations(path, tries):
    """The file with some words replaced, and lines dropped, repeated or moved."""
    rng, original = np.random.default_rng(zlib.crc32(path.name.encode())), path.read_bytes()
    for _ in range(tries):
        data = original
        for _ in range(rng.integers(1, 4)):
            by_words = rng.random() < 0.6
            parts = re.split(rb"(\W)", data) if by_words else data.splitlines(keepends=True)
            a, b, c = sorted(rng.integers(len(parts) + 1, size=3))
            if by_words:
                parts[a : a + rng.integers(3)] = [PIECES[rng.integers(len(PIECES))]]
            else:
                edits = ([], parts[a:b] * 2, parts[a:b][::-1], parts[b:c])
                parts[a:b] = edits[rng.integers(len(edits))]
            data = b"".join(parts)
        yield rng, data


def mutated_series(folder, name):
    """Each mutation of a series file, saved in `folder`, and options to read it with."""
    others = [{}, {"tz": "America/Havana"}, {"cumulative": True}, {"block": 1}]
    others += [{"stamps": "end"}, {"cumulative": True, "step": "1d", "tz": "Europe/Rome"}]
    for rng, data in mutations(CASES / name, TRIES):
        (path := folder / name).write_bytes(data)
        yield path, SERIES[name][0] | others[rng.integers(len(others)) * (rng.random() < 0.5)]


@pytest.mark.parametrize("name", SERIES)
def test_series(tmp_path, name):
    assert len(read_series(CASES / name, repair=True, **SERIES[name][0]))
    for path, options in mutated_series(tmp_path, name):
        try:
            series = read_series(path, repair=True, **options)
        except InputError as error:
            assert name in str(error)
        else:
            steps = set(np.diff(series.index.as_unit("s").asi8))
            assert np.isfinite(series).all() and (len(steps) < 2 or min(steps) >= 23 * 3600)
        try:
            assert "For params.yaml" in str(inspect_file(path, **options))
        except InputError as error:
            assert name in str(error)


def test_a_fair_share_of_the_mutated_series_is_read(tmp_path):
    """About half are. If all were refused, `test_series` would check no result."""
    read = 0
    for name in SERIES:
        for path, options in mutated_series(tmp_path, name):
            with suppress(InputError):
                read_series(path, repair=True, **options)
                read += 1
    assert read > TRIES * len(SERIES) / 3


@pytest.mark.parametrize("name", ["four_buses.m", "two_transformers.json"])
def test_feeders(tmp_path, name):
    read = 0
    for _, data in mutations(FIXTURES / name, 25 * TRIES):
        (tmp_path / name).write_bytes(data)
        try:
            feeder = read_feeder(tmp_path / name)
        except InputError as error:
            assert name in str(error)
        else:
            assert np.isfinite([*feeder.p_kw, *feeder.q_kvar, *feeder.path_ohm]).all()
            read += 1
    assert read  # or the mutations are too coarse to reach the later checks


@pytest.mark.parametrize(
    "statements",
    ["x = mpc.bus(:, 1) + mpc.gen;", "x = mpc.bus(:, 1) + mpc.gen(1, 1); y = mpc.bus;\n" * 490],
    ids=["outer product", "many copies"],
)
def test_a_small_case_cannot_ask_for_much_memory(tmp_path, monkeypatch, statements):
    monkeypatch.setattr("storagelab.inputs.feeders.matpower.MAX_WORKED_OUT", 10**6)
    tables = f"mpc.bus = [{'1 1 0 0 0 0 1 1 0 1;' * 3000}]; mpc.gen = [{'1 ' * 30_000}];"
    (tmp_path / "a.m").write_text(f"{tables}\n{statements}")
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="past the limit"):
            read_feeder(tmp_path / "a.m")
        assert tracemalloc.get_traced_memory()[1] < 20e6
    finally:
        tracemalloc.stop()
