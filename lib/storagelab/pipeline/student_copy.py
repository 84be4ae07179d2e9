"""A student's copy of a notebook or a homework sheet, made from the one that has the solutions."""

import json
import re

_BLOCK = re.compile(r"^( *)# BEGIN SOLUTION\n.*?^ *# END SOLUTION$", re.MULTILINE | re.DOTALL)
_LINE = re.compile(r"^( *(?:return |[^=\n]+? = )).*  # SOLUTION$", re.MULTILINE)


def without_solutions(notebook: bytes) -> bytes:
    """The notebook with every solution taken out, and with all that a run of them printed.

    A solution is a cell tagged `solution`; the lines from `# BEGIN SOLUTION` to `# END SOLUTION`;
    or the value of an assignment or a `return` whose line ends in `# SOLUTION`.
    """
    content = json.loads(notebook)
    for cell in content["cells"]:
        is_code, source = cell["cell_type"] == "code", "".join(cell["source"])
        if "solution" in cell["metadata"].get("tags", []):
            cell.update(metadata={}, source=["# Your solution" if is_code else "*Your answer.*"])
        elif is_code:
            source = _LINE.sub(r"\1...", _BLOCK.sub(r"\1...  # your code", source))
            cell["source"] = source.splitlines(keepends=True)
        if is_code and "nbval-check-output" not in cell["metadata"].get("tags", []):
            cell.update(outputs=[], execution_count=None)
    return (json.dumps(content, indent=1, ensure_ascii=False) + "\n").encode()
