"""A working copy whose notebooks are a few lines long."""

import nbformat

from storagelab.inputs.params import read_yaml
from storagelab.pipeline.layout import lay_out


def write_notebook(folder, name, *cells, changes="{}"):
    """A notebook with a parameters cell, the call of `start`, and then `cells`."""
    begin = f"from storagelab.notebook import start\nparams, report, _ = start({name!r}, changes)"
    code = [nbformat.v4.new_code_cell(source) for source in (f"changes = {changes}", begin, *cells)]
    code[0].metadata["tags"] = ["parameters"]
    notebook = nbformat.v4.new_notebook(cells=code)
    notebook.metadata["kernelspec"] = {"name": "python3", "display_name": "", "language": "python"}
    nbformat.write(notebook, folder / "notebooks" / f"{name}.ipynb")


def toy_copy(folder):
    """The real pipeline and data, with no claims or exhibits for a toy notebook to account for."""
    lay_out(folder, "smoke")
    for pattern in ("claims.yaml", "exhibits.csv"):
        for path in folder.glob(f"data/published/*/{pattern}"):
            path.unlink()
    return folder


def metrics(folder, name):
    return read_yaml(folder / "figures" / name / "metrics.json")
