"""Files that stand for what DVC cannot watch, so that the stages can depend on those.

They hold no path of this machine, and change only when what they stand for does.
"""

import json
from pathlib import Path

from storagelab.core.files import write_file
from storagelab.core.hashes import library_hashes, tree_hashes
from storagelab.core.versions import versions
from storagelab.inputs.stages import STAMPS, helper_hashes

COMMAND = "storagelab stamp"
CODE, OWN, BOOK = (f"{STAMPS}/{name}.json" for name in ("code", "own", "book"))


def stamps(root: Path) -> dict[str, dict[str, str]]:
    """Each stamp's content: the code and its versions, the reader's files, the book's look."""
    library = library_hashes()
    book = {name: value for name, value in library.items() if "/book/parts/" in name}
    code = {name: value for name, value in library.items() if name not in book}
    return {
        CODE: versions() | code | helper_hashes(root),
        OWN: tree_hashes(root, "data/own") | tree_hashes(root, "data/sources"),
        BOOK: book,
    }


def write_stamps(root: Path) -> None:
    """Bring build/stamps/ up to date."""
    for name, hashes in stamps(root).items():
        path, content = root / name, json.dumps(hashes, indent=1, sort_keys=True).encode()
        if not path.exists() or path.read_bytes() != content:
            write_file(path, content)
