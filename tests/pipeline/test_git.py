"""DVC uses git in a checkout, and does without it in a source archive or a working copy."""

import shutil
import tarfile

import pytest
from hatchling.build import build_sdist

from storagelab.core.workspace import template
from tests.toy import commit_all, metrics, shell, toy_checkout, toy_copy

pytestmark = pytest.mark.slow


@pytest.fixture
def checkout(tmp_path):
    return toy_checkout(tmp_path / "checkout")


def test_a_git_archive_runs_without_git_and_inside_another_repository(checkout, tmp_path):
    shell(checkout, "git archive --prefix=unpacked/ --output=../source.tar HEAD")
    with tarfile.open(tmp_path / "source.tar") as archive:
        archive.extractall(other := tmp_path / "other", filter="data")
    shell(other / "unpacked", "dvc repro 00_data")
    assert metrics(other / "unpacked", "00_data") == {"seed": 1}
    (other / ".gitignore").write_text("unpacked/\n")
    commit_all(other)
    assert "Running stage 'fingerprint'" in shell(other / "unpacked", "dvc repro 00_data")
    assert shell(other, "git status --porcelain") == ""


def test_an_sdist_and_a_working_copy_have_the_settings_of_a_git_archive(
    checkout, tmp_path, monkeypatch
):
    def settings(content):
        return [line for line in content.splitlines() if not line.strip().startswith(b"#")]

    shell(checkout, "git archive --output=../source.tar HEAD")
    with tarfile.open(tmp_path / "source.tar") as archive:
        wanted = settings(archive.extractfile(".dvc/config").read())
    monkeypatch.chdir(template())
    with tarfile.open(tmp_path / (name := build_sdist(str(tmp_path)))) as archive:
        top = name.removesuffix(".tar.gz")
        assert settings(archive.extractfile(f"{top}/.dvc/config").read()) == wanted
        assert f"{top}/lib/storagelab/pipeline/dvc_config_without_git" in archive.getnames()
        assert len(set(archive.getnames())) == len(archive.getnames())
    assert settings((toy_copy(tmp_path / "copy") / ".dvc/config").read_bytes()) == wanted


def test_make_runs_a_checkout_that_has_lost_its_git(checkout):
    shutil.rmtree(checkout / ".git")
    (checkout / "dvc.yaml").write_text(
        "stages: {fingerprint: {cmd: echo}, hello: {cmd: echo hello}}"
    )
    assert "Running stage 'hello'" in shell(checkout, "make")
