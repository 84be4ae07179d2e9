"""Sparing a short-lived process the imports that it has no use for."""

import sys

# jsonschema loads this if it is installed, as it is with JupyterLab, and it then builds a parser
# for two seconds. It checks international web addresses, which no notebook's format has.
_UNUSED = "rfc3987_syntax"


def skip_slow_imports() -> None:
    """Call it before nbformat is imported."""
    sys.modules.setdefault(_UNUSED, None)  # type: ignore[arg-type]
