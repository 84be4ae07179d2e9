"""The two ways in which a call can fail."""


class InputError(ValueError):
    """A file, parameter or argument cannot be used. The message names it and the cause."""


class SolveError(RuntimeError):
    """A solver, search or power flow found no answer."""


class StageError(RuntimeError):
    """A stage of the pipeline stopped. The message ends with the place and the cause."""
