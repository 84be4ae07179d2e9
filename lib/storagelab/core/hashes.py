"""Hashes of files as they are on disk, under names that hold no path of this machine."""

import hashlib
from collections.abc import Iterator
from fnmatch import fnmatchcase
from pathlib import Path

LARGE_BYTES = 50_000_000
# What Python, Jupyter and git leave in a folder; then the Finder, Explorer, Excel and LibreOffice.
# .dvcignore and .gitignore have these too.
LITTER: tuple[str, ...] = ("__pycache__", ".ipynb_checkpoints", ".git")
LITTER += (".DS_Store", "._*", "Thumbs.db", "desktop.ini", "~$*", ".~lock.*")


def is_litter(name: str) -> bool:
    """Whether a file or folder of this name is a program's own, and no input or result."""
    return any(fnmatchcase(name, pattern) for pattern in LITTER)


def short_hash(content: bytes) -> str:
    """Sixteen hexadecimal digits that stand for `content`."""
    return hashlib.sha256(content).hexdigest()[:16]


def file_hash(path: Path) -> str:
    """A hash of a file's content. A large one goes by its size and time, as it does in DVC."""
    try:
        facts = path.stat()
        if facts.st_size > LARGE_BYTES:
            return f"{facts.st_size} bytes at {facts.st_mtime_ns}"
        return short_hash(path.read_bytes())
    except OSError:
        return "unreadable"


def _files(path: Path, name: str, above: tuple[Path, ...] = ()) -> Iterator[tuple[str, Path]]:
    if path.is_file():
        yield name, path
    elif path.is_dir() and (real := path.resolve()) not in above:  # a link may lead back up
        for inner in sorted(path.iterdir(), key=Path.as_posix):
            if not is_litter(inner.name):
                yield from _files(inner, f"{name}/{inner.name}", (*above, real))


def tree_hashes(root: Path, name: str) -> dict[str, str]:
    """Each file at or under `root / name`, through links, by its path from `root`."""
    found = _files(root / name, Path(name).as_posix())
    return {known_as.removeprefix("./"): file_hash(path) for known_as, path in found}
