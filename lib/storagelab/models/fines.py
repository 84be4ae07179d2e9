"""Fines for missing a promised power profile, Korjani (2019), equations (2.23)–(2.26)."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from storagelab.core.checks import Floats, check_number, elementwise, finite_array
from storagelab.core.errors import InputError
from storagelab.core.jit import compiled_in_place
from storagelab.core.labels import as_series
from storagelab.core.steps import in_steps, in_time_order, times_of

SHAPES = ("linear", "quadratic", "cubic", "exponential")


class StepFine(NamedTuple):
    """A fine over one step, as `Fine.tariff` returns it for compiled code.

    Attributes
    ----------
    shape : int
        0 for linear, 1 for quadratic, 2 for cubic and 3 for exponential.
    beta : float
        The fine's `beta` times the step's length in hours.
    scale_kw : float
        The exponential's scale, in kW.

    References
    ----------
    Korjani (2019), PhD thesis, University of Cagliari, equations (2.23)–(2.26).

    Examples
    --------
    >>> from storagelab import Fine
    >>> Fine("quadratic", 0.002).tariff(step_hours=0.25)
    StepFine(shape=1, beta=0.0005, scale_kw=100.0)
    """

    shape: int
    beta: float
    scale_kw: float


@dataclass(frozen=True)
class Fine:
    r"""An imbalance penalty: money per hour for missing a promised power by :math:`x` kW.

    .. math:: R(x) = \beta |x|, \quad \beta x^2, \quad \beta |x|^3 \quad\text{or}\quad
        \beta e^{|x| / s}

    The thesis prints the last with no scale, which overflows in kW. As printed, it charges
    :math:`\beta` even for no deviation. `Fine.averaging` finds :math:`\beta` from a mean price.

    Parameters
    ----------
    shape : {"linear", "quadratic", "cubic", "exponential"}
    beta : float
        Money per hour and per kW, kW² or kW³; for the exponential, money per hour.
    scale_kw : float, default 100
        :math:`s`, in kW. Only the exponential uses it.

    Raises
    ------
    InputError
        If the shape is unknown, `beta` is negative, or the scale is not positive.

    References
    ----------
    Korjani (2019), PhD thesis, University of Cagliari, equations (2.23)–(2.26).

    Examples
    --------
    >>> Fine("quadratic", 0.001)([-100, 200]).tolist()
    [10.0, 40.0]
    """

    shape: str
    beta: float
    scale_kw: float = 100.0

    def __post_init__(self) -> None:
        if not isinstance(self.shape, str) or self.shape not in SHAPES:
            raise InputError(f"shape must be one of {', '.join(SHAPES)}, not {self.shape!r}")
        check_number("beta", self.beta, at_least=0)
        check_number("scale_kw", self.scale_kw, above=0)

    @classmethod
    def averaging(
        cls, shape: str, price_per_mwh: float, deviation_kw: Any, scale_kw: float = 100.0
    ) -> "Fine":
        """The fine that charges `deviation_kw` an average of `price_per_mwh` (section 2.3.2)."""
        check_number("price_per_mwh", price_per_mwh, at_least=0)
        deviation_kw = as_series(deviation_kw)
        if isinstance(deviation_kw, pd.Series) and times_of(deviation_kw.index) is not None:
            # All values weigh the same, so their steps must be equal.
            deviation_kw, _ = in_steps(
                "deviation_kw", in_time_order("deviation_kw", deviation_kw)[0]
            )
        deviation = finite_array("deviation_kw", deviation_kw)
        if not deviation.any():
            raise InputError("deviation_kw is zero throughout, so no fine has that average")
        due = price_per_mwh * np.abs(deviation).sum() / 1000
        return cls(shape, float(due / cls(shape, 1.0, scale_kw)(deviation).sum()), scale_kw)

    def __call__(self, deviation_kw: Any) -> Floats:
        """The fine per hour for each deviation."""
        size = np.abs(np.asarray(elementwise("deviation_kw", deviation_kw), dtype=float))
        if self.shape != "exponential":
            return self.beta * size ** (SHAPES.index(self.shape) + 1)
        if size.max(initial=0) > 500 * self.scale_kw:
            raise InputError(
                f"the exponential fine overflows at {size.max():,.0f} kW; "
                f"raise scale_kw from {self.scale_kw:g}"
            )
        return self.beta * np.exp(size / self.scale_kw)

    def deviation_at_slope(self, slope: Floats) -> Floats:
        """The deviation at which the fine rises by `slope` per kW; infinite if it never does."""
        slope = np.asarray(elementwise("slope", slope))
        if self.beta == 0 or self.shape == "linear":
            return np.copysign(np.where(np.abs(slope) > self.beta, np.inf, 0.0), slope)
        steep = np.abs(slope) / self.beta
        if self.shape == "exponential":
            return np.copysign(self.scale_kw * np.log(np.maximum(steep * self.scale_kw, 1)), slope)
        return np.copysign(steep / 2 if self.shape == "quadratic" else np.sqrt(steep / 3), slope)

    def tariff(self, step_hours: float = 1.0) -> StepFine:
        """This fine for steps of that length."""
        check_number("step_hours", step_hours, above=0)
        return StepFine(
            SHAPES.index(self.shape), float(self.beta * step_hours), float(self.scale_kw)
        )


@compiled_in_place
def fine_for(deviation_kw: float, tariff: StepFine) -> float:
    """The fine for one step."""
    size = abs(deviation_kw)
    if tariff.shape == 1:
        return tariff.beta * size * size
    if tariff.shape == 3:
        return tariff.beta * np.exp(size / tariff.scale_kw)
    return tariff.beta * (size if tariff.shape == 0 else size * size * size)
