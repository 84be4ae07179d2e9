"""The versions of Python, of the packages that the library needs, and of GLPK."""

import platform
import re
import shutil
import subprocess
from contextlib import suppress
from functools import cache
from importlib import metadata


@cache
def package_versions() -> dict[str, str]:
    """Python and the packages, as they were when this process first asked."""
    needed = [line for line in metadata.requires("storagelab") or [] if ";" not in line]
    names = {re.split(r"[^\w.-]", line)[0] for line in needed} | {"llvmlite"}  # numba's compiler
    found = {"Python": platform.python_version()}
    for name in sorted(names):
        with suppress(metadata.PackageNotFoundError):  # a cluster's worker may do without it
            found[name] = metadata.version(name)
    return found


def versions() -> dict[str, str]:
    """The same with GLPK, if it is installed. It is a program, and can change at any time."""
    if not (glpsol := shutil.which("glpsol")):
        return dict(package_versions())
    answer = subprocess.run([glpsol, "--version"], capture_output=True, text=True, errors="replace")
    return package_versions() | {"GLPK": answer.stdout.partition("\n")[0].rpartition(" ")[2]}
