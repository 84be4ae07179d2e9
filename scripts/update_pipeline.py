"""Write into dvc.yaml the library files that each stage uses. Run it after changing an import."""

import io
import json
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML

from storagelab.sources import files_named, with_imports
from storagelab.workspace import PACKAGE

ROOT = Path(__file__).resolve().parents[1]
LIB = "${lib}/"


def library_files(name: str, stage: Any) -> list[str]:
    """What a stage's notebook imports, and the rules for its sections of params.yaml."""
    cells = json.loads((ROOT / "notebooks" / f"{name}.ipynb").read_bytes())["cells"]
    code = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    rules = [PACKAGE / "inputs" / "params" / f"{key}.py" for key in stage["params"]]
    files = with_imports([*files_named(code), *(path for path in rules if path.exists())])
    return sorted(LIB + path.relative_to(PACKAGE).as_posix() for path in files)


def updated_pipeline() -> str:
    """The text that dvc.yaml should have."""
    yaml, text = YAML(), io.StringIO()
    yaml.width = 200
    yaml.indent(mapping=2, sequence=4, offset=2)
    pipeline = yaml.load(ROOT / "dvc.yaml")
    for name, stage in pipeline["stages"].items():
        if (ROOT / "notebooks" / f"{name}.ipynb").exists():
            others = [path for path in stage["deps"] if not path.startswith(LIB)]
            stage["deps"] = others + library_files(name, stage)
    yaml.dump(pipeline, text)
    return text.getvalue()


if __name__ == "__main__":
    (ROOT / "dvc.yaml").write_bytes(updated_pipeline().encode())
