"""Writing files whole or not at all, and losing none that are the user's."""

import hashlib
import os
import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from storagelab.core.hashes import is_litter, short_hash
from storagelab.core.notices import warn

WRITTEN = ".written"  # in a folder of results, lists the files that are the pipeline's
_DIGEST_BYTES = 32


@contextmanager
def _replacing(path: Path) -> Iterator[None]:
    try:
        yield
    except PermissionError:
        raise PermissionError(
            f"{path} cannot be replaced: it is open in another program, such as Excel, or "
            "write-protected. It is as it was. Close it, and run this again."
        ) from None


def require_closed(paths: Iterable[Path]) -> None:
    """Fail if one of these files cannot be replaced, as on Windows while a program has it open."""
    for path in filter(Path.exists, paths):
        with _replacing(path):
            path.rename(path)  # changes nothing, but needs the same rights


def write_file(path: Path, content: bytes) -> None:
    """Replace `path` in one step."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        draft.write_bytes(content)
        with _replacing(path):
            draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def write_cached(path: Path, content: bytes) -> None:
    """Keep `content` in a cache, with a digest."""
    write_file(path, hashlib.sha256(content).digest() + content)


def read_cached(path: Path) -> bytes | None:
    """What `write_cached` kept; None if it is missing or damaged."""
    try:
        kept = path.read_bytes()
    except OSError:
        return None
    digest, content = kept[:_DIGEST_BYTES], kept[_DIGEST_BYTES:]
    return content if hashlib.sha256(content).digest() == digest else None


def replace_folder(folder: Path, draft: Path) -> None:
    """Put the finished `draft` in the place of `folder`."""
    old = folder.with_name(f".{folder.name}.old")
    if folder.exists():
        shutil.rmtree(old, ignore_errors=True)
        with _replacing(folder):
            folder.rename(old)
    draft.rename(folder)
    shutil.rmtree(old, ignore_errors=True)


def _listed(folder: Path) -> set[str]:
    path = folder / WRITTEN
    return set(path.read_text("utf-8", "replace").splitlines()) if path.exists() else set()


def result_files(folder: Path) -> list[Path]:
    """The files that the pipeline wrote in a folder; all of them if it has no list."""
    listed = _listed(folder)
    files = (path for path in folder.glob("[!.]*.*") if not is_litter(path.name))
    return sorted(path for path in files if path.name in listed or not listed)


def write_results(folder: Path, files: Mapping[str, bytes]) -> None:
    """Put `files` in the place of the results that were written here before, and touch no other.

    All are written aside first, so a full disk leaves the old results whole. So does an open file.
    """
    draft, before = folder.with_name(f".{folder.name}.part"), _listed(folder)
    require_closed(folder / name for name in sorted({*before, *files}))
    shutil.rmtree(draft, ignore_errors=True)
    draft.mkdir(parents=True)
    for name, content in files.items():
        (draft / name).write_bytes(content)
    for path in (folder / name for name in files.keys() - before if before):
        if path.is_file() and path.read_bytes() != files[path.name]:
            aside = path.with_stem(f"{path.stem}_{short_hash(path.read_bytes())[:6]}")
            path.replace(aside)
            warn(f"{path} is now the name of a result, so your file has become {aside.name}.")
    _list(folder, before | set(files))  # in case this is cut short
    for name in files:
        (draft / name).replace(folder / name)
    for path in result_files(folder):
        if path.name not in files:
            path.unlink()
    _list(folder, set(files))
    draft.rmdir()


def _list(folder: Path, names: set[str]) -> None:
    write_file(folder / WRITTEN, "".join(f"{name}\n" for name in sorted(names)).encode())
