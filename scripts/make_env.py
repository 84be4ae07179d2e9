"""Build .venv at the versions of requirements.lock, for scripts/make.py.

It needs only the standard library. pip fetches uv, which installs the rest several times as fast.
uv does not read pip's settings, so they are handed over. If uv fails, pip does the work.
"""

import ast
import os
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PROGRAMS = ROOT / ".venv" / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(PROGRAMS / ("python.exe" if os.name == "nt" else "python"))
LOCKED = ["--quiet", "--constraint", "requirements.lock"]
SECTIONS = ("global", "install", ":env:")  # each overrides those before it
# pip's settings under uv's names. Variables keep a password in an address out of the process list.
VARIABLES = {
    "index-url": "UV_INDEX_URL",
    "extra-index-url": "UV_EXTRA_INDEX_URL",
    "trusted-host": "UV_INSECURE_HOST",
    "cert": "SSL_CERT_FILE",
    "client-cert": "SSL_CLIENT_CERT",
    "proxy": "ALL_PROXY",
}


def pip_settings(listing: str) -> dict[str, str]:
    """The settings that `pip install` would use, from the output of `pip config list`."""
    pairs = [line.split("=", 1) for line in listing.splitlines() if "=" in line]
    return {
        key.removeprefix(f"{section}."): ast.literal_eval(value)
        for section in SECTIONS
        for key, value in pairs
        if key.startswith(f"{section}.")
    }


def for_uv(settings: Mapping[str, str]) -> tuple[list[str], dict[str, str]]:
    """The same settings as uv's options and environment variables."""
    variables = {
        name: " ".join(settings[key].split()) for key, name in VARIABLES.items() if key in settings
    }
    options = [f"--find-links={place}" for place in settings.get("find-links", "").split()]
    if settings.get("no-index", "").lower() in ("1", "true", "yes", "on"):
        options.append("--no-index")
    if "extra-index-url" in settings:  # pip looks in all indexes, and uv by default in the first
        variables["UV_INDEX_STRATEGY"] = "unsafe-best-match"
    return options, variables


def _works(*arguments: str, **variables: str) -> bool:
    command, environment = [PYTHON, "-m", *arguments], variables | dict(os.environ)
    return not subprocess.run(command, cwd=ROOT, env=environment).returncode


def install(*extras: str) -> None:
    """Install the project with these extras, in an environment that is made if need be."""
    create = [sys.executable, "-m", "venv", str(ROOT / ".venv")]
    if not any(PROGRAMS.glob("pip*")) and subprocess.run(create).returncode:
        sys.exit("the environment could not be made; Python's message is above")
    listing = subprocess.check_output([PYTHON, "-m", "pip", "config", "list"], text=True)
    options, variables = for_uv(pip_settings(listing))
    project = "--editable", f".[{','.join(extras)}]" if extras else "."
    if _works("pip", "install", *LOCKED, "uv") and _works(
        "uv", "pip", "install", "--python", PYTHON, *LOCKED, *options, *project, **variables
    ):
        return
    print("uv could not install the packages, so pip does. That takes minutes.", file=sys.stderr)
    if not _works("pip", "install", *LOCKED, *project):
        sys.exit("the packages could not be installed; pip's message is above")


def require(mark: str, *extras: str) -> None:
    """`install`, unless the file `mark` in .venv is as new as the lock. make reads it too."""
    done, lists = ROOT / ".venv" / mark, (ROOT / "requirements.lock", ROOT / "pyproject.toml")
    if not done.exists() or any(x.stat().st_mtime > done.stat().st_mtime for x in lists):
        print("Installing the packages in .venv.", flush=True)
        install(*extras)
        done.touch()
