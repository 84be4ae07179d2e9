"""Where the working copy and the shipped files are."""

from pathlib import Path

from storagelab.core.errors import InputError

PACKAGE = Path(__file__).resolve().parents[1]
PARAMS_ALONE = "STORAGELAB_PARAMS_ALONE"  # set in a kernel that must not stray from params.yaml
IN_STAGE = "STORAGELAB_IN_STAGE"  # set in the kernel of any stage
SHARING_CORES = "STORAGELAB_SHARING_CORES"  # names a file that exists while two notebooks run


def template() -> Path:
    """The shipped notebooks, data and pipeline: inside a wheel, or the checkout itself."""
    packed = PACKAGE / "template"
    return packed if packed.is_dir() else PACKAGE.parents[1]


def working_copy() -> Path:
    """The nearest folder at or above the current one that holds the pipeline."""
    here = Path.cwd()
    for folder in (here, *here.parents):
        if (folder / "params.yaml").is_file() and (folder / "notebooks").is_dir():
            return folder
    raise InputError(
        f"{here} is not inside a working copy (a folder with params.yaml and notebooks/). "
        "Change to one, or make one with `storagelab init DIR`."
    )


def data_path(*parts: str) -> Path:
    """A path under the working copy's data/, or under the shipped one outside a working copy."""
    try:
        root = working_copy()
    except InputError:
        root = template()
    return root.joinpath("data", *parts)
