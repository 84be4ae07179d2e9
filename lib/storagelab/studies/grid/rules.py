"""The stores on offer to a grid, its prices, and the form of its programme."""

from collections.abc import Mapping
from dataclasses import dataclass, fields

import numpy as np

from storagelab.core.checks import Floats, check_number
from storagelab.core.errors import InputError

COMMITMENTS = ("strict", "printed", "held on")


@dataclass(frozen=True)
class Store:
    r"""A storage technology that may be built at any node of a grid.

    .. math:: S_t = S_{t-1} + \eta S^{ch}_t - S^{dis}_t / \eta, \quad S_t \le E,
              \quad \eta S^{ch}_t \le P, \quad S^{dis}_t / \eta \le P

    Parameters
    ----------
    per_kwh_year, per_kw_year : float
        The yearly price of a kWh of :math:`E` and of a kW of :math:`P`.
    om_per_kwh : float
        Operation and maintenance, for each kWh that it delivers.
    round_trip : float
        :math:`\eta^2`: energy out over energy in.
    max_mwh, max_mw : float, default 20,000 and 5,000
        The largest :math:`E` and :math:`P` at one node, in MWh and MW.

    Raises
    ------
    InputError
        If a number is negative, or the round trip is not in (0, 1].

    References
    ----------
    Sevgen (2021), equations (3.12)–(3.17).

    Examples
    --------
    >>> hydro = Store(3.06, 49, om_per_kwh=0.00025, round_trip=0.81)
    >>> GridRules({"hydro": hydro}).efficiency.item()  # each way
    0.9
    """

    per_kwh_year: float
    per_kw_year: float
    om_per_kwh: float
    round_trip: float
    max_mwh: float = 20_000
    max_mw: float = 5_000

    def __post_init__(self) -> None:
        for field in fields(self):
            check_number(field.name, getattr(self, field.name), at_least=0)
        check_number("round_trip", self.round_trip, above=0, at_most=1)


@dataclass(frozen=True)
class GridRules:
    """A grid's prices, and the form of its programme. The defaults obey the physics.

    Parameters
    ----------
    stores : mapping of str to Store
        The technologies on offer, by name. It may be empty.
    unserved_per_mwh : float, default 10,000
        The value of lost load: the penalty for each MWh not served.
    line_per_kw_mile_year : float, default 1
        The yearly price of a kW of line, for each mile.
    dump_per_mwh : float or None, default 0
        The price of each MWh curtailed. None leaves the dump load out, as (3.7) is printed.
    commitment : {"strict", "printed", "held on"}, default "strict"
        A strict unit is idle for its lead time after a start, and at no other time. As (3.4) is
        printed, a unit that is on may idle at any time, for nothing. With "held on", plants
        are always on.
    cyclic : bool, default True
        Whether a store ends each period of a sizing as it began. Otherwise it starts empty.
    max_sites : int, optional
        The most stores that may be built.
    burning : bool, default False
        Whether a store may charge and discharge in the same hour. The printed programme allows it,
        and where dumping has a price it loses a surplus that way.
    beyond_wind_per_mwh : float, default 0
        Added for each MWh that a node dumps beyond its own wind. A prohibitive price lets wind be
        curtailed, but not a plant's output be thrown away.

    Raises
    ------
    InputError
        If a price is negative, `commitment` is unknown, or `beyond_wind_per_mwh` has no dump load.

    References
    ----------
    Sevgen (2021), equations (3.1), (3.4), (3.7) and (3.18).

    Examples
    --------
    >>> GridRules({}).dumps_freely
    True
    >>> GridRules({}, dump_per_mwh=None, commitment="printed").dumps_freely  # as printed
    False
    """

    stores: Mapping[str, Store]
    unserved_per_mwh: float = 10_000
    line_per_kw_mile_year: float = 1.0
    dump_per_mwh: float | None = 0.0
    commitment: str = "strict"
    cyclic: bool = True
    max_sites: int | None = None
    burning: bool = False
    beyond_wind_per_mwh: float = 0.0

    def __post_init__(self) -> None:
        stores = self.stores.values() if isinstance(self.stores, Mapping) else [None]
        if not all(isinstance(store, Store) for store in stores):
            raise InputError(f"stores must map names to a Store each, not {self.stores!r}")
        check_number("unserved_per_mwh", self.unserved_per_mwh, above=0)
        check_number("line_per_kw_mile_year", self.line_per_kw_mile_year, at_least=0)
        check_number("beyond_wind_per_mwh", self.beyond_wind_per_mwh, at_least=0)
        if self.beyond_wind_per_mwh and self.dump_per_mwh is None:
            raise InputError("beyond_wind_per_mwh needs a dump load, but dump_per_mwh is None")
        for name in ("dump_per_mwh", "max_sites"):
            if getattr(self, name) is not None:
                check_number(name, getattr(self, name), at_least=0)
        for name in ("cyclic", "burning"):
            if not isinstance(getattr(self, name), int | np.bool_):
                raise InputError(f"{name} must be True or False, not {getattr(self, name)!r}")
        if not isinstance(self.commitment, str) or self.commitment not in COMMITMENTS:
            raise InputError(f"commitment must be one of {COMMITMENTS}, not {self.commitment!r}")

    def each_store(self, name: str) -> Floats:
        """One attribute of all technologies, as a column."""
        values = [getattr(store, name) for store in self.stores.values()]
        return np.array(values, float).reshape(-1, 1)

    @property
    def dumps_freely(self) -> bool:
        """Whether any surplus can be lost for nothing."""
        return self.dump_per_mwh == 0 and not self.beyond_wind_per_mwh

    @property
    def ban_binds(self) -> bool:
        """Whether simultaneous charging and discharging is banned although it could pay.

        It never pays where dumping is free.
        """
        return bool(self.stores) and not self.burning and not self.dumps_freely

    @property
    def efficiency(self) -> Floats:
        """Each way, as (stores, 1, 1)."""
        return self.each_store("round_trip")[..., None] ** 0.5
