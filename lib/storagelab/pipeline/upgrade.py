"""Bringing an earlier working copy's pipeline up to date, with the reader's edits in place.

Such a pipeline names the library's files one by one, at the place where they were installed.
"""

import io
from itertools import count
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML, YAMLError
from ruamel.yaml.comments import CommentedMap

from storagelab.errors import InputError
from storagelab.files import write_file
from storagelab.inputs.stages import read_stages
from storagelab.notices import tell
from storagelab.pipeline.stamps import BOOK, CODE, COMMAND, OWN

LIBRARY = "${lib}"
# These lines of .dvcignore are meant for figures/, and hide the reader's own files too.
TOO_WIDE = (b"*_time.csv", b"*_time.png")


def _lacks_stamps(root: Path) -> bool:
    commands = [stage.get("cmd") for stage in read_stages(root).values()]
    return bool(commands) and COMMAND not in commands


def tell_if_outdated(root: Path) -> None:
    """Say what an earlier pipeline cannot see, and how to mend it."""
    if _lacks_stamps(root):
        tell(
            "this working copy's dvc.yaml does not see new versions of packages, new library "
            "files, linked folders in data/own/ or your own files named *_time.csv, so results "
            "can go stale. `storagelab upgrade` mends that and keeps your edits."
        )


def _depend_on_stamps(stage: Any) -> None:
    deps: Any = stage.get("deps") or []
    listed = [place for place, path in enumerate(deps) if str(path).startswith(LIBRARY)]
    if not listed and "storagelab " not in str(stage.get("cmd")):
        return
    wanted = [CODE] + [BOOK] * (stage.get("cmd") == "storagelab book")
    wanted += [OWN] * any(str(path).startswith("data/own") for path in deps)
    comments = deps.ca.items if hasattr(deps, "ca") else {}
    remarks = [comments[place][0] for place in listed if comments.get(place, [None])[0]]
    for place in reversed(listed):
        del deps[place]
    deps.extend(path for path in wanted if path not in deps)
    if remarks:  # a comment is stored with the line before it, and would go with that
        remarks[0].value = "".join(remark.value for remark in remarks)
        deps.ca.items[len(deps) - 1] = [remarks[0], None, None, None]
    stage["deps"] = deps


def _upgraded_pipeline(content: bytes) -> bytes:
    yaml = YAML()
    yaml.width, yaml.preserve_quotes = 200, True
    yaml.indent(mapping=2, sequence=4, offset=2)
    pipeline = yaml.load(content)
    if "stamp" in pipeline["stages"]:
        raise InputError("dvc.yaml has a stage of yours named stamp. Rename it, and try again.")
    for stage in pipeline["stages"].values():
        _depend_on_stamps(stage.get("do", stage))
    outs = [{name: {"cache": False, "persist": True}} for name in (CODE, OWN, BOOK)]
    pipeline["stages"].insert(0, "stamp", CommentedMap(cmd=COMMAND, always_changed=True, outs=outs))
    text = io.BytesIO()
    yaml.dump(pipeline, text)
    return text.getvalue()


def _upgraded_ignores(content: bytes) -> bytes:
    lines = content.splitlines(keepends=True)
    return b"".join(b"/figures/**/" * (line.strip() in TOO_WIDE) + line for line in lines)


def upgrade(root: Path) -> str:
    """Mend dvc.yaml and .dvcignore, keep each old file in build/, and say what was done."""
    pipeline, ignores, new = root / "dvc.yaml", root / ".dvcignore", {}
    if _lacks_stamps(root):
        try:
            new[pipeline] = _upgraded_pipeline(pipeline.read_bytes())
        except (YAMLError, AttributeError, TypeError) as error:
            raise InputError(f"nothing was written, because {pipeline} is odd: {error}") from None
    if ignores.exists() and _upgraded_ignores(ignores.read_bytes()) != ignores.read_bytes():
        new[ignores] = _upgraded_ignores(ignores.read_bytes())
    if not new:
        return "The pipeline is up to date."
    backups = (Path("build", f"before-upgrade-{number}") for number in count(1))
    backup = next(folder for folder in backups if not (root / folder).exists())
    for path, content in new.items():
        write_file(root / backup / path.name, path.read_bytes())
        write_file(path, content)
    names = " and ".join(path.name for path in new)
    return f"Changed {names}; {backup.as_posix()}/ has what was there. Run `dvc repro`."
