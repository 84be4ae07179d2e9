"""The two ways in which a call can fail."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """A file, parameter or argument cannot be used. The message names it and the cause.

    Examples
    --------
    >>> from storagelab import Battery
    >>> Battery(energy_kwh=0, power_kw=5)
    Traceback (most recent call last):
    storagelab.core.errors.InputError: energy_kwh must be above 0, not 0
    """

    def _render_traceback_(self) -> list[str]:
        """What a notebook shows: the message, since the fault is not in the code that found it."""
        return [f"InputError: {self}"]


class SolveError(RuntimeError):
    """A solver, search or power flow found no answer.

    Examples
    --------
    >>> from storagelab import power_flow, read_feeder
    >>> feeder = read_feeder("case33")
    >>> power_flow(feeder, 100 * feeder.p_kw, feeder.q_kvar)
    Traceback (most recent call last):
    storagelab.core.errors.SolveError: the power flow of case 0 did not converge: ...
    """


class StageError(RuntimeError):
    """A stage of the pipeline stopped. The message ends with the place and the cause."""


@contextmanager
def naming(place: object) -> Iterator[None]:
    """Begin the message of an `InputError` with the file, or the key of params.yaml, at fault."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
