"""Whether requirements.lock has wheels for this Python.

It runs on Python 3.6, so that one that is too old gets an answer and no syntax error.
"""

import platform
import sys
import sysconfig

OLDEST, NEWEST = 11, 14  # of Python 3
NEWEST_ON_INTEL_MAC = 13  # that of numba 0.62, the last with a wheel there


def refusal(minor: int, system: str) -> str:
    """Why Python 3.`minor` will not do on a `system` such as "win-amd64", and the remedy."""
    windows, intel_mac = system.startswith("win"), system == "darwin-x86_64"
    newest = NEWEST_ON_INTEL_MAC if intel_mac else NEWEST
    again = f"py -3.{newest} scripts/make.py" if windows else f"make PYTHON=python3.{newest}"
    if windows and system != "win-amd64":
        return (
            f"storagelab needs the x64 Python, also on Arm, and this is {system}. Install "
            f'Python 3.{newest} with the "Windows installer (64-bit)", and run `{again}`.'
        )
    if not OLDEST <= minor <= newest:
        where = " on an Intel Mac" if intel_mac else ""
        return (
            f"storagelab needs Python 3.{OLDEST} to 3.{newest}{where}, "
            f"and this is 3.{minor}. Install 3.{newest}, and run `{again}`."
        )
    return ""


def require() -> None:
    """Stop with one line, unless this Python will do."""
    # A Mac's Python may be built for both processors, and Windows on Arm may emulate x64.
    on_mac = sys.platform == "darwin"
    system = f"darwin-{platform.machine()}" if on_mac else sysconfig.get_platform()
    reason = refusal(sys.version_info.minor, system)
    if reason:
        sys.exit(reason)
