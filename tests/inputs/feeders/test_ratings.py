"""The ratings of a feeder's branches, and lines in parallel."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from storagelab import Feeder, InputError, read_feeder

BUSES = "bus,p_kw,q_kvar,base_kv\n1,0,0,10\n2,100,50,10\n3,200,80,10\n"
ROW = Feeder([1, 2, 3], [0, 1, 1], [0, 0, 0], [1, 2], [2, 3], [1, 1], [1, 1], base_kv=10)


def read(folder, names, first, second):
    (folder / "buses.csv").write_text(BUSES)
    (folder / "branches.csv").write_text(
        f"from,to,r_ohm,x_ohm,{names}\n1,2,1,2,{first}\n2,3,1,2,{second}\n"
    )
    return read_feeder(folder)


@pytest.mark.parametrize(
    ("names", "first", "second", "kva"),
    [
        ("rating_kva", "500", "", [500, np.inf]),
        ("rating_kva", "inf", "7", [np.inf, 7]),
        ("S max [MVA]", "0", "2.5", [np.inf, 2500]),
        ("Imax (A)", "100", "200", [1732.05, 3464.10]),
        ("max_i_ka,parallel,df", "0.1,2,0.5", "0.1,3,1", [1732.05, 5196.15]),
    ],
)
def test_ratings_in_tables(tmp_path, names, first, second, kva):
    assert read(tmp_path, names, first, second).rating_kva == pytest.approx(kva, abs=0.01)


def test_a_file_with_no_ratings_gives_none(tmp_path):
    assert read(tmp_path, "rating_kva", 0, "").rating_kva is None
    assert read_feeder("case33").rating_kva is None


def test_lines_in_parallel_share_the_current(tmp_path):
    assert read(tmp_path, "parallel", 2, "").path_ohm.tolist() == [0, 0.5 + 1j, 1.5 + 3j]
    with pytest.raises(InputError, match="line 3: 'parallel' must be 1, 2"):
        read(tmp_path, "parallel", 2, 0)


def test_rate_a_of_a_matpower_case(tmp_path):
    (tmp_path / "a.m").write_text(
        "mpc.baseMVA = 1; mpc.bus = [1 3 0 0 0 0 1 1 0 10; 2 1 .1 0 0 0 1 1 0 10;"
        "3 1 .1 0 0 0 1 1 0 10];\nmpc.branch = [1 3 .01 .01 0 9 0 0 0 0 0;"
        "1 2 .01 .01 0 1.5 7 7 0 0 1; 2 3 .01 .01 0 0 0 0 0 0 1];"
    )
    assert read_feeder(tmp_path / "a.m").rating_kva.tolist() == [1500, np.inf]


def test_ratings_follow_their_labels_and_survive_a_replace():
    rated = replace(ROW, rating_kva=pd.Series({(2, 3): np.inf, (1, 2): 40}))
    assert replace(rated, name="other").rating_kva.tolist() == [40, np.inf]


@pytest.mark.parametrize("ratings", [[1], [1, 0], [1, np.nan], [1, -np.inf], 5, ["a", "b"]])
def test_bad_ratings(ratings):
    with pytest.raises(InputError, match="rating"):
        replace(ROW, rating_kva=ratings)
