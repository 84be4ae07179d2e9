"""The `storagelab` command."""

import argparse
import sys
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from storagelab.errors import InputError, StageError
from storagelab.inputs.params import load_params
from storagelab.pipeline.layout import lay_out
from storagelab.pipeline.meter import metered
from storagelab.workspace import working_copy


def _init(arguments: argparse.Namespace) -> None:
    lay_out(arguments.dir, arguments.profile, arguments.student)
    print(f"Laid out the {arguments.profile} profile in {arguments.dir}. Run `dvc repro` there.")


def _check(arguments: argparse.Namespace) -> None:
    print(f"params.yaml is valid ({load_params().profile} profile).")


# The commands below import their work only when they run, because it takes a second or more.


def _run(arguments: argparse.Namespace) -> None:
    from storagelab.pipeline.stage import run_stage

    with metered(arguments.notebook, working_copy()):
        run_stage(arguments.notebook, working_copy())


def _compare(arguments: argparse.Namespace) -> None:
    from storagelab.report.compare import accept, compare

    print((accept if arguments.accept else compare)(working_copy(), load_params().profile))


def _book(arguments: argparse.Namespace) -> None:
    from storagelab.report.book import build_book

    with metered("book", working_copy()):
        print(f"Open {build_book(working_copy())} in a browser.")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("storagelab", description="Plan energy storage, reproducibly.")
    parser.add_argument("--version", action="version", version=version("storagelab"))
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    init = commands.add_parser("init", help="lay out a working copy: notebooks, data, pipeline")
    init.add_argument("dir", type=Path, metavar="DIR")
    init.add_argument("--profile", default="laptop", help="laptop (default), paper or smoke")
    init.add_argument("--student", action="store_true", help="leave out the exercises' solutions")
    init.set_defaults(action=_init)

    check = commands.add_parser("check", help="validate params.yaml")
    check.set_defaults(action=_check)

    run = commands.add_parser("run", help="run one notebook, as a stage of `dvc repro` does")
    run.add_argument("notebook", metavar="NOTEBOOK", help="its name, such as 00_data")
    run.set_defaults(action=_run)

    compare = commands.add_parser("compare", help="say whether your results equal the reference")
    compare.add_argument("--accept", action="store_true", help="make your results the reference")
    compare.set_defaults(action=_compare)

    book = commands.add_parser("book", help="build the HTML book from the executed notebooks")
    book.set_defaults(action=_book)
    return parser


def main(argv: Sequence[str] | None = None) -> None:
    """Run the command; bad input ends it with one message and no traceback."""
    arguments = _parser().parse_args(argv)
    try:
        arguments.action(arguments)
    except (InputError, StageError, OSError) as error:
        sys.exit(f"storagelab: {error}")
