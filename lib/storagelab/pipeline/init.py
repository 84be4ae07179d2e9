"""Laying out a working copy from the installed package."""

import io
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML, RoundTripRepresenter

from storagelab.core.errors import InputError
from storagelab.core.workspace import HIDDEN_KEYS, KEYS, LAYOUT_FILE, template
from storagelab.inputs.params import overlay, read_yaml, validate_params
from storagelab.pipeline.student_copy import without_solutions

FOLDERS = (
    "notebooks",
    "homework",
    "data/raw",
    "data/published",
    "data/reference",
    "docs",
    "profiles",
)
FILES = (
    "data/README.md",
    "data/own/README.md",
    "data/sources/README.md",
    "data/own/example_export.csv",
    "data/own/example_rate.json",
    "data/own/example_site.csv",
    "CHANGELOG.md",
    LAYOUT_FILE,
    ".dvc/.gitignore",
    ".dvcignore",
    ".gitattributes",
    ".gitignore",
)


class _Representer(RoundTripRepresenter):
    """Writes `null`, of which the comments speak, where ruamel's own leaves a blank."""


_Representer.add_representer(
    type(None), lambda self, _: self.represent_scalar("tag:yaml.org,2002:null", "null")
)


def yaml_text(values: Any) -> str:
    """What `read_yaml` read with its comments, laid out as the shipped files are."""
    writer, text = YAML(), io.StringIO()
    writer.width, writer.Representer = 200, _Representer
    writer.indent(mapping=2, sequence=4, offset=2)
    writer.dump(values, text)
    return text.getvalue()


def profile_changes(profile: str, keep_comments: bool = False) -> Any:
    """What a profile lays over params.yaml."""
    known = sorted(path.stem for path in (template() / "profiles").glob("*.yaml"))
    if profile not in known:
        raise InputError(f"there is no profile {profile!r}; there are {', '.join(known)}")
    path = template() / "profiles" / f"{profile}.yaml"
    return {} if profile == "paper" else read_yaml(path, keep_comments=keep_comments)


def profile_text(profile: str) -> str:
    """params.yaml, comments included, with a profile's counts written in."""
    values = read_yaml(template() / "params.yaml", keep_comments=True)
    overlay(values, profile_changes(profile, keep_comments=True))
    text = yaml_text(values)
    validate_params(YAML(typ="safe").load(text), template(), origin=f"the {profile} profile")
    return text


def _pipeline_without_library() -> str:
    """A working copy has no lib/. The first stage takes the installed library's fingerprint."""
    lines = (template() / "dvc.yaml").read_text(encoding="utf-8").splitlines(keepends=True)
    return "".join(line for line in lines if not line.lstrip().startswith("- lib/"))


def _readme(profile: str, student: bool) -> bytes:
    text = Path(__file__).with_name("copy_readme.md").read_text(encoding="utf-8")
    edition = "The solutions are left out." if student else "The solutions are included."
    return text.format(profile=profile, edition=edition).encode()


def _contents(profile: str, student: bool) -> dict[str, bytes]:
    source = template()
    found = [p.relative_to(source) for folder in FOLDERS for p in (source / folder).rglob("*")]
    names = [
        path.as_posix()
        for path in found
        if (source / path).is_file()
        and not any(part[0] in "._" and part != "__init__.py" for part in path.parts)
    ]
    contents = {name: (source / name).read_bytes() for name in (*sorted(names), *FILES)}
    if student:
        contents |= {n: without_solutions(c) for n, c in contents.items() if n.endswith(".ipynb")}
        contents = {name.replace(KEYS, HIDDEN_KEYS): x for name, x in contents.items()}
    contents["dvc.yaml"] = _pipeline_without_library().encode()
    contents["params.yaml"] = profile_text(profile).encode()
    contents[".dvc/config"] = Path(__file__).with_name("dvc_config_without_git").read_bytes()
    return contents


def lay_out(folder: Path, profile: str = "paper", student: bool = False) -> None:
    """Write a working copy into `folder`. If that would change a file, write nothing.

    For a `student`, the exercises and the homework come without their solutions.
    """
    contents = _contents(profile, student)
    if not (folder / "README.md").exists():  # a new repository often has its own
        contents["README.md"] = _readme(profile, student)
    paths = {folder / name: content for name, content in contents.items()}
    blocked = {parent for path in paths for parent in path.parents if parent.is_file()}
    blocked |= {
        path
        for path, content in paths.items()
        if path.exists() and (path.is_dir() or path.read_bytes() != content)
    }
    if blocked:
        names = "\n  ".join(map(str, sorted(blocked)))
        raise InputError(f"nothing was written, because init would overwrite:\n  {names}")
    for path, content in paths.items():
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
