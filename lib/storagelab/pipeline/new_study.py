"""`storagelab new`: a small working study, with its section of params.yaml and its stage."""

import keyword
import re
from importlib.util import find_spec
from pathlib import Path
from string import Template
from typing import Any

import nbformat

from storagelab.core.errors import InputError
from storagelab.core.files import write_file
from storagelab.inputs.params import Shared, read_yaml
from storagelab.pipeline.fingerprint import ENVIRONMENT, OWN_DATA, command
from storagelab.pipeline.init import yaml_text

PARTS = Path(__file__).with_name("new_study_parts")


def _study_of(root: Path, notebook: str, taken: set[str]) -> str:
    """The name of the folder and of the section."""
    if not (match := re.fullmatch(r"[0-9]+_([a-z][a-z0-9_]*)", notebook)):
        raise InputError(
            f"a study's name is a number and then small letters, digits and underscores, such as "
            f"13_my_study, not {notebook!r}"
        )
    study = match[1]
    places = [f"{notebook}.ipynb", study, f"{study}.py"]
    if {notebook, study} & taken or any((root / "notebooks" / name).exists() for name in places):
        raise InputError(f"nothing was written, because {notebook} or {study} is in use already")
    if other := next(root.glob(f"notebooks/{notebook.partition('_')[0]}_*.ipynb"), None):
        raise InputError(f"nothing was written, because that number is in use for {other.stem}")
    if keyword.iskeyword(study) or find_spec(study) or hasattr(Shared, study):
        raise InputError(f"nothing was written, because Python has a {study}. Choose another name.")
    return study


def _notebook(script: str) -> str:
    """The notebook of a script whose cells begin with `# %%`, and a kind or a tag."""
    script = re.sub(
        r"(?m)(^from .*\n)+", lambda run: "".join(sorted(run[0].splitlines(True))), script
    )
    cells = []
    for number, (mark, source) in enumerate(
        re.findall(r"(?ms)^# %% ?(\w*)\n(.*?)(?=^# %%|\Z)", script)
    ):
        new = nbformat.v4.new_markdown_cell if mark == "markdown" else nbformat.v4.new_code_cell
        tags = {"tags": [mark]} if mark == "parameters" else {}
        cells.append(new(source.strip(), id=f"cell-{number}", metadata=tags))
    kernel = {"display_name": "Python 3", "language": "python", "name": "python3"}
    metadata = {"kernelspec": kernel, "language_info": {"name": "python"}}
    return f"{nbformat.writes(nbformat.v4.new_notebook(cells=cells, metadata=metadata))}\n"


def _stage(root: Path, notebook: str, study: str) -> dict[str, Any]:
    """It lists all the data and the library, so that nothing that it comes to use is missed."""
    library = ["lib/storagelab"] if (root / "lib/storagelab").is_dir() else []
    own = [f"notebooks/{notebook}.ipynb", f"notebooks/{study}", "data/raw", "data/own"]
    return {
        "cmd": command(notebook),
        "params": ["profile", "seed", study],
        "outs": [
            {f"figures/{notebook}": {"cache": False, "persist": True}},
            {f"build/notebooks/{notebook}.ipynb": {"cache": False}},
        ],
        "deps": [*own, *library, OWN_DATA, ENVIRONMENT],
    }


def add_study(root: Path, notebook: str) -> list[Path]:
    """Write the study, and return the files that are new or changed. Nothing is overwritten."""
    pipeline, params = read_yaml(root / "dvc.yaml", keep_comments=True), root / "params.yaml"
    stages = pipeline["stages"]
    study = _study_of(root, notebook, {*stages, *Shared.model_fields})
    number, words = notebook.partition("_")[0], study.replace("_", " ").capitalize()
    names = {"notebook": notebook, "study": study, "number": number, "title": words}
    parts = {
        path.stem: Template(path.read_text(encoding="utf-8")).substitute(names)
        for path in sorted(PARTS.glob("*.txt"))
    }
    place = list(stages).index("compare") if "compare" in stages else len(stages)
    stages.insert(place, notebook, _stage(root, notebook, study))
    pipeline.setdefault("metrics", []).append(f"figures/{notebook}/metrics.json")
    files = {
        root / "notebooks" / f"{notebook}.ipynb": _notebook(parts.pop("notebook")),
        params: f"{params.read_text(encoding='utf-8').rstrip()}\n\n{parts.pop('section')}",
        root / "dvc.yaml": yaml_text(pipeline),
    }
    if study in read_yaml(params):  # the user's section, which waits for its folder
        del files[params]
    files |= {root / "notebooks" / study / f"{name}.py": text for name, text in parts.items()}
    for path, text in files.items():
        write_file(path, text.encode())
    return list(files)
