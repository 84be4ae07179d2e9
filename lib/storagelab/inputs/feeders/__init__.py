"""Reading a feeder."""

import os
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from storagelab.core.errors import InputError, naming
from storagelab.core.notices import abbreviate
from storagelab.core.workspace import own_path, shipped_folder
from storagelab.inputs.feeders.matpower import Case
from storagelab.inputs.feeders.pandapower import (
    feeder_from_network,
    is_network,
    json_frames,
    sheet_frames,
)
from storagelab.inputs.feeders.tables import (
    feeder_from_tables,
    feeder_sheets,
    header_row,
    if_any,
    ratings,
    tables_in,
)
from storagelab.inputs.tables.cells import read_tables
from storagelab.models.feeder import Feeder

SHIPPED = "case33", "case69", "community19", "sweden533"
_AS_TABLES = "Export its buses and its lines as buses.csv and branches.csv."
# Other tools' files by their ending, and how to save each as one that is read
_OTHER_TOOLS = {
    ".mat": "In MATLAB, write it as a .m file with MATPOWER's savecase.",
    ".raw": "In MATLAB, convert it with MATPOWER's psse2mpc and savecase.",
    **dict.fromkeys([".p", ".pkl", ".pickle"], "In pandapower, save it with to_json."),
    **dict.fromkeys([".xls", ".ods"], "Open it in a spreadsheet, and save it as xlsx."),
    **dict.fromkeys([".dss", ".glm", ".pfd", ".dgs"], _AS_TABLES),
}


def _unmodelled(case: Case, closed: np.ndarray) -> list[str]:
    """Each kind of element in a case that a `Feeder` cannot hold, and where it is."""
    bus, kind = case.column("bus", "BUS_I"), case.column("bus", "BUS_TYPE")
    a, b, tap, shift = (
        case.column("branch", name)[closed] for name in ("F_BUS", "T_BUS", "TAP", "SHIFT")
    )
    running = case.column("gen", "GEN_STATUS") > 0
    sites, set_pu = (case.column("gen", name)[running] for name in ("GEN_BUS", "VG"))
    at_slack = np.isin(sites, bus[kind == 3])
    ends = np.column_stack([a, b])
    places = {
        "more than one slack, at bus": bus[kind == 3] if np.sum(kind == 3) > 1 else bus[:0],
        "a generator at bus": np.unique(sites[~at_slack]),
        "a slack voltage other than 1 pu at bus": np.unique(sites[at_slack & (set_pu != 1)]),
        "an isolated bus": bus[kind == 4],
        "a transformer with an off-nominal tap or a phase shift on branch": ends[
            ~np.isin(tap, (0, 1)) | (shift != 0)
        ],
    }
    found = [
        f"{what} {abbreviate(['–'.join(f'{n:.0f}' for n in np.ravel(one)) for one in where], 3)}"
        for what, where in places.items()
        if len(where)
    ]
    if case.fields.get("dcline", "").strip("[] \t\n"):
        found.append("a DC line")
    if case.per_phase and not case.third_of_base:
        found.append("single-phase voltages (a baseKV over sqrt(3)) on a whole baseMVA")
    return found


def _worst_drop_pu(feeder: Feeder) -> float:
    """The largest voltage drop by the lossless linear model."""
    flow, drop = feeder.p_kw + 1j * feeder.q_kvar, np.zeros(len(feeder.buses))
    for bus in feeder.order[:0:-1]:
        flow[feeder.parent[bus]] += flow[bus]
    own = feeder.r_ohm[feeder.branch] * flow.real + feeder.x_ohm[feeder.branch] * flow.imag
    for bus in feeder.order[1:]:
        drop[bus] = drop[feeder.parent[bus]] + own[bus]
    return float(drop.max() / (1000 * feeder.base_kv**2))


def _from_case(case: Case, path: Path) -> Feeder:
    """A transformer at its nominal ratio is an impedance, referred to the commonest voltage.

    A case that writes baseKV over sqrt(3) and baseMVA over 3 is one phase of three.
    """
    bus, closed = case.column("bus", "BUS_I"), case.column("branch", "BR_STATUS") != 0
    slack = bus[case.column("bus", "BUS_TYPE") == 3]
    if not len(slack):
        raise InputError(f"{path} has no slack bus. Give the substation's bus the type 3.")
    if found := _unmodelled(case, closed):
        loops = int(closed.sum()) - len(bus) + 1
        meshed = f" It is not radial either: it has {loops:,} loop(s)." if loops > 0 else ""
        raise InputError(
            f"{path} has what is not modelled: {'; '.join(found)}.{meshed} "
            "A feeder has three-phase loads (negative for generation), constant impedances and "
            "one slack bus at 1 pu."
        )
    levels, counts = np.unique(case.column("bus", "BASE_KV"), return_counts=True)
    base_kv, base_mva = levels[counts.argmax()], case.fields["baseMVA"]
    if not (base_kv > 0 and base_mva > 0 and np.isfinite(slack[0])):
        raise InputError(f"{path} needs a baseKV and a baseMVA above zero, and numbered buses")
    phases = 3 if case.per_phase else 1
    with naming(path):
        feeder = Feeder(
            buses=bus,  # type: ignore[arg-type]
            p_kw=1000 * phases * case.column("bus", "PD"),
            q_kvar=1000 * phases * case.column("bus", "QD"),
            from_bus=case.column("branch", "F_BUS")[closed],
            to_bus=case.column("branch", "T_BUS")[closed],
            r_ohm=case.column("branch", "BR_R")[closed] * base_kv**2 / base_mva,
            x_ohm=case.column("branch", "BR_X")[closed] * base_kv**2 / base_mva,
            base_kv=round(float(base_kv) * 3**0.5, 9) if case.per_phase else float(base_kv),
            slack_bus=int(slack[0]),
            name=path.stem,
            rating_kva=ratings(1000 * phases * case.column("branch", "RATE_A")[closed]),
            b_siemens=if_any(case.column("branch", "BR_B")[closed] * base_mva / base_kv**2),
            shunt_kw=if_any(1000 * phases * case.column("bus", "GS")),
            shunt_kvar=if_any(-1000 * phases * case.column("bus", "BS")),
        )
    if (drop := _worst_drop_pu(feeder)) > 1:
        raise InputError(
            f"{path}: as MW and per unit, its loads would drop the voltage by {drop:,.0f} pu. If "
            "the tables hold kW or ohms, add the statements that convert them, as in case33bw.m."
        )
    return feeder


def _from_tables(paths: Sequence[Path], name: str) -> Feeder:
    sheets = feeder_sheets(paths)
    if is_network(sheets):
        return feeder_from_network(sheet_frames(sheets), paths[0])
    return feeder_from_tables(sheets, paths, name)


def named_as_feeder(source: str | os.PathLike[str]) -> bool:
    """Whether a name alone says that it is a feeder's, and not a series'."""
    path = Path(source)
    endings = {".m", *_OTHER_TOOLS} - {".xls", ".ods", ".mat", ".pkl", ".pickle"}
    return source in SHIPPED or path.is_dir() or path.suffix.lower() in endings


def holds_feeder(path: Path, encoding: str | None) -> bool:
    """Whether a file's content is that of a feeder, or of one of its tables."""
    if path.suffix.lower() == ".json" and path.is_file():
        with path.open("rb") as file:
            return b"panda" in file.read(2000).replace(b"\0", b"")
    tables = read_tables(path, encoding=encoding)
    keys = ("bus", "id", "from_bus")
    return is_network(tables) or any(header_row(t, key) is not None for t in tables for key in keys)


def read_feeder(source: str | os.PathLike[str] | Sequence[str | os.PathLike[str]]) -> Feeder:
    """Read a radial feeder from tables, a MATPOWER case or a pandapower network.

    Nothing in a file is run. Whatever would change the power flow is honoured or refused.
    docs/reading-files.md lists the names that columns may have.

    Parameters
    ----------
    source : str, path or pair of paths
        One of these:

        - a shipped feeder: "case33", "case69", "community19" or "sweden533";
        - a MATPOWER .m file, or a pandapower network as .json or .xlsx;
        - a table of buses and one of branches: a folder with buses.csv and branches.csv, the two
          files, or a workbook with the two sheets. Buses have bus, p_kw and q_kvar (three-phase,
          in kW and kvar) and base_kv (line to line, in kV), with the substation first or marked
          in slack. Branches have from_bus, to_bus, r_ohm and x_ohm (of a phase, in ohms), and may
          have closed (1 or 0), parallel (a count) and rating_kva (in kVA).

    Returns
    -------
    Feeder
        With loads in kW and kvar net of generation, and the closed branches in ohms.

    Raises
    ------
    InputError
        If a file cannot be read, lacks a column, is not radial, or has an element that is not
        modelled, such as a tap. The message names the file, the place and the remedy.

    Examples
    --------
    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> buses = "bus,p_kw,q_kvar,base_kv\\n1,0,0,11\\n2,300,100,11"
    >>> branches = "from_bus,to_bus,r_ohm,x_ohm,parallel\\n1,2,1.0,0.7,2"
    >>> with TemporaryDirectory() as folder:
    ...     _ = Path(folder, "buses.csv").write_text(buses)
    ...     _ = Path(folder, "branches.csv").write_text(branches)
    ...     feeder = read_feeder(folder)
    >>> feeder.p_kw.tolist(), feeder.r_ohm.tolist()
    ([0.0, 300.0], [0.5])
    """
    if isinstance(source, list | tuple) and len(source) == 2:
        paths = [Path(name) for name in source]
        return _from_tables(paths, paths[0].resolve().parent.name)
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"a feeder is a name, a path or a pair of paths, not {source!r}")
    path = shipped_folder("feeders", str(source)) if source in SHIPPED else Path(source)
    if not path.exists():
        raise InputError(f"there is no {source}, as a file or among {', '.join(SHIPPED)}")
    if path.is_dir() or path.stem.lower() in ("buses", "branches"):
        folder = path if path.is_dir() else path.parent
        return _from_tables(tables_in(folder), folder.resolve().name)
    if (ending := path.suffix.lower()) == ".m":
        with np.errstate(all="ignore"):  # `Feeder` refuses what is not finite
            return _from_case(Case(path), path)
    if ending == ".json":
        return feeder_from_network(json_frames(path), path)
    if ending in _OTHER_TOOLS:
        raise InputError(f"{path} is in a format that is not read. {_OTHER_TOOLS[ending]}")
    if ending not in (".xlsx", ".xlsm"):
        raise InputError(
            f"{path} is not a whole feeder. Name a MATPOWER .m file, pandapower's .json, a "
            "workbook, or a folder with buses.csv and branches.csv."
        )
    return _from_tables([path], path.stem)


def named_feeder(name: str, key: str) -> Feeder:
    """A shipped feeder, or one in data/own/."""
    return read_feeder(name if name in SHIPPED else own_path(name, key))
