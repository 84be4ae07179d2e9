"""Where the working copy and the shipped files are."""

from pathlib import Path

from storagelab.core.errors import InputError

PACKAGE = Path(__file__).resolve().parents[1]
LAYOUT = "2"  # rises whenever the notebooks of earlier working copies no longer fit the library
LAYOUT_FILE = ".storagelab-layout"
KEYS = "homework/keys/"
HIDDEN_KEYS = "homework/.keys/"  # in a student's copy, where JupyterLab does not show them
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


def check_layout() -> None:
    """Refuse the working copy that we are in, if it was laid out for another library."""
    try:
        root = working_copy()
    except InputError:
        return
    marker = root / LAYOUT_FILE
    layout = marker.read_text("utf-8-sig").strip() if marker.exists() else None
    if layout != LAYOUT and (layout or (root / "notebooks" / "00_data.ipynb").exists()):
        raise InputError(
            f"the notebooks in {root} are those of another version of storagelab. Nothing was "
            "changed. Make a new working copy with `storagelab init DIR`, and copy your "
            "params.yaml and data/own/ into it. Its CHANGELOG.md says how to bring a study of "
            "your own."
        )


def copy_or_template() -> Path:
    """The working copy that we are in, or else the shipped files."""
    try:
        return working_copy()
    except InputError:
        return template()


def data_path(*parts: str) -> Path:
    """A path under the working copy's data/, or under the shipped one outside a working copy."""
    return copy_or_template().joinpath("data", *parts)


def own_path(name: str, key: str) -> Path:
    """A file or folder in data/own/. `key` says where params.yaml names it."""
    path = working_copy() / "data" / "own" / name
    if not path.exists():
        raise InputError(f"{key}: there is no {name} in {path.parent}")
    return path


def shipped_folder(kind: str, name: str) -> Path:
    """data/raw/<kind>/<name>, unless the current folder has something else of that name."""
    shipped, local = data_path("raw", kind, name), Path(name)
    if local.exists() and local.resolve() != shipped.resolve():
        raise InputError(
            f"{name} is ambiguous: it is shipped, and there is also {local.absolute()}. "
            f'Write "./{name}" for yours, or rename yours to get the shipped one.'
        )
    return shipped
