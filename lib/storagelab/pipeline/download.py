"""Fetching the public data that the papers name, from pinned addresses with checksums."""

from pathlib import Path

import pooch
import requests

from storagelab.core.errors import InputError
from storagelab.core.notices import warn

REGISTRY = "data/reference/downloads.txt"


def download(root: Path) -> list[str]:
    """Fetch what data/sources/ lacks, and return its names. A file that is there stays."""
    files = pooch.create(root / "data" / "sources", base_url="")
    files.load_registry(root / REGISTRY)
    pooch.get_logger().setLevel("WARNING")
    fetched, failed, no_network = [], [], ""
    for name, checksum in files.registry.items():
        if (path := files.abspath / name).exists():
            if pooch.file_hash(path) != checksum:
                warn(f"data/sources/{name} is not the recorded file. Delete it to fetch that one.")
            continue
        if not (why := no_network):
            try:
                files.fetch(name)
            except (requests.ConnectionError, requests.Timeout):
                why = no_network = "no connection"  # or each file would wait for its own time-out
            except requests.HTTPError as error:
                why = str(error).partition(" for url")[0]
            except ValueError:
                why = "what came has another checksum"
        if why:
            failed.append(f"data/sources/{name} from {files.get_url(name)} ({why})")
        else:
            fetched.append(name)
    if failed:
        ask = "these files could not be downloaded. Fetch them elsewhere, and save them as:"
        raise InputError("\n  ".join([ask, *failed]))
    return fetched
