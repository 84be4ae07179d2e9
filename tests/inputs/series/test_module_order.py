"""The package's docstring lists its modules in order, and imports keep to that order."""

import re
from pathlib import Path

from storagelab.inputs import series


def test_each_module_imports_only_those_listed_before_it():
    order = re.findall(r"^(\w+)  ", series.__doc__, re.MULTILINE)
    folder = Path(series.__file__).parent
    assert {path.stem for path in folder.glob("*.py")} == {"__init__", *order}
    for place, name in enumerate(order):
        source = (folder / f"{name}.py").read_text(encoding="utf-8")
        imported = re.findall(
            r"(?:from|import) storagelab\.inputs\.series(?:\.| import )(\w+)", source
        )
        assert set(imported) <= set(order[:place]), name
