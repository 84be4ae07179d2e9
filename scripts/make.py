"""`make` and `make test` with nothing but Python: `python scripts/make.py [test]`.

It runs on Python 3.6 as far as the check of the version.
"""

import argparse
import os
import shutil
import subprocess
import sys
from pathlib import Path

import supported

TARGETS = {
    "all": "every figure and table, and the book (the default)",
    "test": "the tests; with the variable SLOW=1, the slow ones too",
    "env": "only build .venv",
    "tools": "only build .venv, with the tools of the tests",
}
PYTEST = ["-p", "no:nbval", "--numprocesses=logical", "--maxprocesses=4", "--dist=loadgroup"]


def run(program: str, *arguments: str) -> None:
    """Run a program of .venv. Windows itself would first look beside the running Python."""
    subprocess.run([shutil.which(program) or program, *arguments], check=True)


def regenerate() -> None:
    run("storagelab", "check")
    settings = Path(".dvc/config").read_text(encoding="utf-8").splitlines()
    if not Path(".git").exists() and not any(x.strip().startswith("no_scm") for x in settings):
        run("dvc", "config", "core.no_scm", "true")
    run("python", "scripts/repro.py")


def main() -> None:
    parser = argparse.ArgumentParser(description="Set up .venv, and run storagelab in it.")
    listed = "; ".join(f"{name}: {does}" for name, does in TARGETS.items())
    parser.add_argument("target", nargs="?", default="all", choices=TARGETS, help=listed)
    target = parser.parse_args().target
    supported.require()
    import make_env  # only now, since an old Python cannot read it

    os.chdir(make_env.ROOT)
    os.environ["PATH"] = f"{make_env.PROGRAMS}{os.pathsep}{os.environ['PATH']}"
    # uv leaves it to Python to compile a module on first use. That must be kept for the next one.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    make_env.require(".ready")
    if target in ("test", "tools"):
        make_env.require(".extras", "dev", "peers", "cluster", "sources")
    if target == "all":
        regenerate()
    elif target == "test":
        os.environ["PYTHONUTF8"] = "1"  # the tests read and write text as Linux does
        run("pytest", *PYTEST, *([] if os.environ.get("SLOW") == "1" else ["-m", "not slow"]))


if __name__ == "__main__":
    try:
        main()
    except subprocess.CalledProcessError as error:  # the program has said why
        sys.exit(error.returncode)
    except KeyboardInterrupt:
        sys.exit(130)
