import re

import pytest

from storagelab import InputError
from storagelab.cli import main
from storagelab.core.workspace import template
from storagelab.inputs.params import load_params, read_yaml

SHIPPED = template() / "params.yaml"


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"dispatch.dayz": 3}, "dispatch.dayz: unknown key; did you mean dispatch.days?"),
        ({"sead": 3}, "sead: unknown key"),
        (
            {"dispatch.battery.energy_kwh": -1},
            "dispatch.battery.energy_kwh: should be greater than 0",
        ),
        ({"dispatch.fine_per_mwh": "150"}, "dispatch.fine_per_mwh: should be a valid number"),
        (
            {"dispatch.fine_per_mwh": float("nan")},
            "dispatch.fine_per_mwh: should be a finite number",
        ),
        ({"workers": True}, "workers: should be a valid integer"),
        (
            {"plant.load": {"files": "a.csv", "unit": "kw h"}},
            "plant.load.unit: 'kw h' is not a known",
        ),
        ({"plant.load": {"files": "../a.csv", "unit": "kW"}}, "copy ../a.csv into data/own/"),
        ({"plant.load": {"files": "a.csv", "unit": "kW"}}, "plant: load and generators must cover"),
    ],
)
def test_a_bad_parameter_is_named(changes, message):
    with pytest.raises(InputError, match=re.escape(message)):
        load_params(changes, SHIPPED)


@pytest.mark.parametrize("text", ["", "seed: [", "seed: 1\nseed: 2"])
def test_a_broken_file_is_named(tmp_path, text):
    (tmp_path / "params.yaml").write_text(text)
    with pytest.raises(InputError, match=r"params\.yaml"):
        load_params(path=tmp_path / "params.yaml")


@pytest.mark.parametrize("profile", ["smoke", "paper"])
def test_init_writes_the_profile_into_params(tmp_path, profile):
    main(["init", str(tmp_path / "my copy"), "--profile", profile])
    written = load_params(path=tmp_path / "my copy/params.yaml")
    expected = load_params(read_yaml(template() / "profiles" / f"{profile}.yaml"), SHIPPED)
    assert written.model_dump() == expected.model_dump()
    assert written.profile == profile


def test_init_never_overwrites(tmp_path):
    (tmp_path / "params.yaml").write_text("mine")
    with pytest.raises(SystemExit, match=r"(?s)nothing was written.*params\.yaml"):
        main(["init", str(tmp_path)])
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
    with pytest.raises(SystemExit, match="no profile 'big'"):
        main(["init", str(tmp_path / "other"), "--profile", "big"])
