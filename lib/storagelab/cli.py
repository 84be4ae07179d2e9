"""The `storagelab` command."""

import argparse
import sys
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from storagelab.core.errors import InputError, StageError
from storagelab.core.notices import warn
from storagelab.core.processes import collect_garbage_seldom, skip_slow_imports
from storagelab.core.workspace import check_layout, working_copy
from storagelab.inputs.downloads import require_downloads
from storagelab.inputs.params import load_params
from storagelab.pipeline.fingerprint import (
    read_stages,
    steady_inputs,
    warn_of_leftovers,
    write_fingerprints,
)
from storagelab.pipeline.init import lay_out, profile_changes
from storagelab.pipeline.usage import metered, timed


def _init(arguments: argparse.Namespace) -> None:
    lay_out(arguments.dir, arguments.profile, arguments.student)
    print(f"Laid out the {arguments.profile} profile in {arguments.dir}.")
    print("There, `storagelab lab` opens the lectures, and `dvc repro` runs them all.")


def _check(arguments: argparse.Namespace) -> None:
    params = load_params(profile_changes(arguments.profile) if arguments.profile else None)
    require_downloads(working_copy(), params)
    keys = (
        key for stage in read_stages(working_copy()).values() for key in stage.get("params") or []
    )
    for name in sorted({key.partition(".")[0] for key in keys if isinstance(key, str)}):
        if not hasattr(params, name):
            warn(f"a stage needs the section `{name}`. Copy it from profiles/paper.yaml.")
    print(f"params.yaml is valid ({params.profile} profile).")


def _fingerprint(arguments: argparse.Namespace) -> None:
    with timed("fingerprint"):
        require_downloads(working_copy(), load_params())
        write_fingerprints(working_copy())
        warn_of_leftovers(working_copy())


# The commands below import their work only when they run, because it takes a second or more.


def _new(arguments: argparse.Namespace) -> None:
    from storagelab.pipeline.new_study import add_study

    for path in add_study(working_copy(), arguments.notebook):
        print(f"Wrote {path.relative_to(working_copy()).as_posix()}")
    print(f"Run it with `dvc repro {arguments.notebook}`.")


def _run(arguments: argparse.Namespace) -> None:
    from storagelab.pipeline.stage import run_stage

    with metered(arguments.notebook, working_copy()):
        run_stage(arguments.notebook, working_copy())


def _compare(arguments: argparse.Namespace) -> None:
    from storagelab.pipeline.compare import accept, compare

    root = working_copy()
    if arguments.accept:
        print(accept(root, load_params().profile))
    else:
        with timed("compare"), steady_inputs(root, "compare"):
            print(compare(root, load_params().profile))


def _book(arguments: argparse.Namespace) -> None:
    from storagelab.pipeline.book.build import build_book

    with metered("book", working_copy()), steady_inputs(working_copy(), "book"):
        print(f"Open {build_book(working_copy(), arguments.student)} in a browser.")


def _lab(arguments: argparse.Namespace) -> None:
    from storagelab.pipeline.lab import serve

    serve(working_copy(), arguments.options)


def _export(arguments: argparse.Namespace) -> None:
    from storagelab.pipeline.export import export

    if bool(arguments.names) == arguments.all:
        raise InputError('name a figure or table, such as "Sevgen Fig. 2.12", or give --all')
    names = arguments.names
    if not all(any(map(str.isdigit, name)) for name in names):  # one name, typed without quotes
        names = [" ".join(names)]
    for path in export(working_copy(), names, arguments.to, arguments.force):
        print(f"Wrote {path}")


def _download(arguments: argparse.Namespace) -> None:
    from storagelab.pipeline.download import download

    print(f"data/sources/ has all its files; {len(download(working_copy()))} were downloaded.")


def _inspect(arguments: argparse.Namespace) -> None:
    from storagelab.inputs.inspection import run  # pandas is slow to import

    run(arguments)


def _add_inspect(inspect: argparse.ArgumentParser) -> None:
    def column(text: str) -> str | int:
        return int(text[1:]) if text[:1] == "@" and text[1:].isdecimal() else text

    def pair(text: str) -> tuple[str | int, str]:
        if "=" not in text:
            raise argparse.ArgumentTypeError(f"write it as NAME=LABEL, not {text!r}")
        name, _, label = text.partition("=")
        return column(name), label

    add = inspect.add_argument
    add(
        "file",
        metavar="FILE",
        help="a series (CSV, xlsx, EPW) or a feeder (.m, JSON, xlsx, folder)",
    )
    add("--column", type=column, help="only this column: its name, or @3 for the third")
    add("--tz", help="the zone of the file's clock, such as Europe/Rome")
    add("--dayfirst", action=argparse.BooleanOptionalAction, help="01/02 is 1 February, or not")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark: . or ,")
    add("--time-column", type=column, action="append", help="twice for a date and its time")
    add("--stamps", choices=["start", "end"], help="the end of its step that a stamp marks")
    add("--sheet", help="of a workbook")
    add("--encoding", help="such as cp1250")
    add("--missing", type=float, action="append", help="a number that stands for no value")
    add("--no-missing", dest="missing", action="store_const", const=[], help="-999 is a value")
    add("--max-gap-hours", type=float, help="the longest gap that a repair would fill")
    add("--where", type=pair, action="append", metavar="NAME=LABEL", help="only these rows")
    add("--block", type=int, help="which of several tables in the file, from 1")
    add("--cumulative", action="store_true", help="the column is a meter's running total")
    add("--step", help="such as 1h, for a running total that is logged at uneven times")
    add("--unit", help="of the values, such as kWh, if the file does not say")
    add("--year", type=int, help="the calendar year in which to lay a typical year")
    inspect.set_defaults(action=_inspect)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("storagelab", description="Plan energy storage, reproducibly.")
    parser.add_argument("--version", action="version", version=version("storagelab"))
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    init = commands.add_parser("init", help="lay out a working copy: notebooks, data, pipeline")
    init.add_argument("dir", type=Path, metavar="DIR")
    init.add_argument("--profile", default="paper", help="paper (default), sources or smoke")
    init.add_argument("--student", action="store_true", help="leave out the exercises' solutions")
    init.set_defaults(action=_init)

    check = commands.add_parser("check", help="validate params.yaml, and find its downloads")
    check.add_argument("--profile", help="as it would be with this profile laid over it")
    check.set_defaults(action=_check)

    new = commands.add_parser("new", help="add a study: its notebook, folder, parameters and stage")
    new.add_argument("notebook", metavar="NOTEBOOK", help="its name, such as 13_my_study")
    new.set_defaults(action=_new)

    first = commands.add_parser("fingerprint", help="record what DVC cannot see; the first stage")
    first.set_defaults(action=_fingerprint)

    run = commands.add_parser("run", help="run one notebook, as a stage of `dvc repro` does")
    run.add_argument("notebook", metavar="NOTEBOOK", help="its name, such as 00_data")
    run.set_defaults(action=_run)

    compare = commands.add_parser("compare", help="say whether your results equal the reference")
    compare.add_argument("--accept", action="store_true", help="make your results the reference")
    compare.set_defaults(action=_compare)

    book = commands.add_parser("book", help="build the HTML book from the executed notebooks")
    book.add_argument("--student", action="store_true", help="an edition with no solutions")
    book.set_defaults(action=_book)

    # With no prefix of its own, it passes options such as --port on.
    lab = commands.add_parser("lab", help="open the lectures in JupyterLab", prefix_chars="+")
    lab.add_argument("options", nargs="*", help="those of `jupyter lab`")
    lab.set_defaults(action=_lab)

    export = commands.add_parser("export", help="write a figure or table as files for a paper")
    export.add_argument("names", nargs="*", metavar="NAME", help='such as "Sevgen Fig. 2.12"')
    export.add_argument("--all", action="store_true", help="every figure and table")
    export.add_argument("--to", type=Path, default="build/export", metavar="DIR", help="the folder")
    export.add_argument("--force", action="store_true", help="replace files that differ")
    export.set_defaults(action=_export)

    download = commands.add_parser("download", help="fetch the public data that the papers name")
    download.set_defaults(action=_download)

    _add_inspect(commands.add_parser("inspect", help="say how a series or a feeder is read"))
    return parser


def main(argv: Sequence[str] | None = None) -> None:
    """Run the command; bad input ends it with one message and no traceback."""
    argv = sys.argv[1:] if argv is None else argv
    skip_slow_imports()
    collect_garbage_seldom()
    try:
        if not {"init", "inspect", "--version"} & set(argv[:1]):
            check_layout()  # first, since an older pipeline has other commands
        arguments = _parser().parse_args(argv)
        arguments.action(arguments)
    except (InputError, StageError, OSError) as error:
        sys.exit(f"storagelab: {error}")
