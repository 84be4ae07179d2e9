"""The `storagelab` command."""

import argparse
import sys
import time
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from storagelab.errors import InputError
from storagelab.inputs.params import load_params
from storagelab.pipeline.layout import lay_out
from storagelab.workspace import working_copy


def _init(arguments: argparse.Namespace) -> None:
    lay_out(arguments.dir, arguments.profile)
    print(f"Laid out the {arguments.profile} profile in {arguments.dir}. Run `dvc repro` there.")


def _check(arguments: argparse.Namespace) -> None:
    print(f"params.yaml is valid ({load_params().profile} profile).")


def _run(arguments: argparse.Namespace) -> None:
    from storagelab.pipeline.stage import StageError, run_stage  # papermill is slow to import

    began = time.perf_counter()
    try:
        run_stage(arguments.notebook, working_copy())
    except StageError as error:
        sys.exit(f"\nstoragelab: {error}")
    print(f"{arguments.notebook} took {time.perf_counter() - began:.0f} s.")


def _inspect(arguments: argparse.Namespace) -> None:
    from storagelab.inputs.inspection import run  # pandas is slow to import

    run(arguments)


def _add_inspect(inspect: argparse.ArgumentParser) -> None:
    def column(text: str) -> str | int:
        return int(text[1:]) if text[:1] == "@" and text[1:].isdecimal() else text

    add = inspect.add_argument
    add("file", metavar="FILE", help="a series (CSV, TSV, xlsx) or a feeder (.m, xlsx, folder)")
    add("--column", type=column, help="only this column: its name, or @3 for the third")
    add("--tz", help="the zone of the file's clock, such as Europe/Rome")
    add("--dayfirst", action=argparse.BooleanOptionalAction, help="01/02 is 1 February, or not")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark: . or ,")
    add("--time-column", type=column, action="append", help="twice for a date and its time")
    add("--stamps", choices=["start", "end"], help="the end of its step that a stamp marks")
    add("--sheet", help="of a workbook")
    add("--encoding", help="such as cp1250")
    add("--missing", type=float, action="append", help="a number that stands for no value")
    add("--max-gap-hours", type=float, help="the longest gap that a repair would fill")
    inspect.set_defaults(action=_inspect)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("storagelab", description="Plan energy storage, reproducibly.")
    parser.add_argument("--version", action="version", version=version("storagelab"))
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    init = commands.add_parser("init", help="lay out a working copy: notebooks, data, pipeline")
    init.add_argument("dir", type=Path, metavar="DIR")
    init.add_argument("--profile", default="laptop", help="laptop (default), paper or smoke")
    init.set_defaults(action=_init)

    check = commands.add_parser("check", help="validate params.yaml")
    check.set_defaults(action=_check)

    run = commands.add_parser("run", help="run one notebook, as a stage of `dvc repro` does")
    run.add_argument("notebook", metavar="NOTEBOOK", help="its name, such as 00_data")
    run.set_defaults(action=_run)

    _add_inspect(commands.add_parser("inspect", help="say how a series or a feeder is read"))
    return parser


def main(argv: Sequence[str] | None = None) -> None:
    """Run the command; bad input ends it with one message and no traceback."""
    arguments = _parser().parse_args(argv)
    try:
        arguments.action(arguments)
    except (InputError, OSError) as error:
        sys.exit(f"storagelab: {error}")
