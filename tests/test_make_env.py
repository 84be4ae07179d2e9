"""Set-up hands the user's pip settings to uv, and is not repeated."""

import os
import subprocess
import sys

import pytest
from scripts import make_env
from scripts.make_env import for_uv, pip_settings

LISTING = """\
:env:.index-url='https://mirror.example/simple'
download.cert='not for installing'
global.index-url='https://old.example/simple'
global.cert='/etc/company.pem'
global.find-links='/old'
install.find-links='\\n/wheels\\n/more'
install.extra-index-url='\\nhttps://a.example/?key=1\\nhttps://b.example'
"""


def test_the_setting_that_pip_would_use_reaches_uv():
    options, variables = for_uv(pip_settings(LISTING))
    assert options == ["--find-links=/wheels", "--find-links=/more"]
    assert variables == {
        "UV_INDEX_URL": "https://mirror.example/simple",
        "UV_EXTRA_INDEX_URL": "https://a.example/?key=1 https://b.example",
        "UV_INDEX_STRATEGY": "unsafe-best-match",
        "SSL_CERT_FILE": "/etc/company.pem",
    }


def test_without_settings_uv_keeps_its_own():
    assert for_uv(pip_settings("")) == ([], {})


def test_an_offline_setting_is_read_from_pip_itself(tmp_path):
    pytest.importorskip("pip")
    (config := tmp_path / "pip.conf").write_text("[install]\nno-index = yes\nfind-links = /wheels")
    variables = {k: v for k, v in os.environ.items() if not k.startswith("PIP_")}
    command = [sys.executable, "-m", "pip", "config", "list"]
    listing = subprocess.check_output(command, env=variables | {"PIP_CONFIG_FILE": str(config)})
    assert for_uv(pip_settings(listing.decode()))[0] == ["--find-links=/wheels", "--no-index"]


def test_packages_are_installed_again_only_after_the_lock_has_changed(tmp_path, monkeypatch):
    installed = []
    monkeypatch.setattr(make_env, "ROOT", tmp_path)
    monkeypatch.setattr(make_env, "install", lambda *extras: installed.append(extras))
    (tmp_path / ".venv").mkdir()
    for name in ("pyproject.toml", "requirements.lock"):
        (tmp_path / name).touch()
    for _ in range(2):
        make_env.require(".extras", "dev")
    assert installed == [("dev",)]
    os.utime(tmp_path / ".venv/.extras", (0, 0))
    make_env.require(".extras", "dev")
    assert installed == [("dev",)] * 2
