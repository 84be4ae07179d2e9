"""JupyterLab, set up so that every link of a lecture opens."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from jupyterlab.labapp import LabApp

from storagelab.report.files import SLIDER, WIDGET

START = "notebooks/README.md"
SETTINGS = Path(__file__).with_name("lab_settings")  # defaults, which the user's own overrule


def without_sliders(model: dict[str, Any], **_: Any) -> None:
    """A slider dies with its kernel, so a saved lecture keeps only the words that stand for it."""
    if model.get("type") == "notebook":
        for cell in model.get("content", {}).get("cells", []):
            for output in cell.get("outputs", []):
                if output.get("metadata", {}).get(SLIDER):
                    output["data"].pop(WIDGET, None)


def serve(root: Path, options: Sequence[str]) -> None:
    """Run JupyterLab on the whole working copy. `options` are Jupyter's own, such as `--port`."""
    folders = [os.environ.get("JUPYTER_CONFIG_PATH"), str(SETTINGS)]
    os.environ["JUPYTER_CONFIG_PATH"] = os.pathsep.join(filter(None, folders))
    page = f"/lab/tree/{START}" if (root / START).exists() else "/lab"
    server = LabApp.initialize_server(
        [f"--ServerApp.root_dir={root}", f"--LabApp.default_url={page}", *options]
    )
    server.contents_manager.register_pre_save_hook(without_sliders)
    server.start()
