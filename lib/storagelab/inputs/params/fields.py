"""What the sections of params.yaml are built from."""

from pathlib import PurePosixPath, PureWindowsPath
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from storagelab.core.units import known_unit

Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Share = Annotated[float, Field(ge=0, le=1)]
Efficiency = Annotated[float, Field(gt=0, le=1)]
Count = Annotated[int, Field(ge=1)]
Label = str | int | float


class Strict(BaseModel):
    """Refuses unknown keys, and text or yes/no where a number belongs."""

    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False)


def _inside_own(name: str) -> str:
    if any(p.anchor or ".." in p.parts for p in (PurePosixPath(name), PureWindowsPath(name))):
        raise ValueError(
            f"copy {name} into data/own/, where the pipeline sees it change, and name it there"
        )
    return name


def _listed(names: Any) -> Any:
    return [names] if isinstance(names, str | int | float) else names


OwnPath = Annotated[str, Field(min_length=1), AfterValidator(_inside_own)]


class Source(Strict):
    """A series in the user's own files. docs/reading-files.md explains the fields."""

    files: Annotated[list[OwnPath], Field(min_length=1), BeforeValidator(_listed)]
    unit: Annotated[str, AfterValidator(known_unit)] | None = None
    imports: Annotated[list[str | int] | None, BeforeValidator(_listed)] = None
    exports: Annotated[list[str | int] | None, BeforeValidator(_listed)] = None
    to_tz: str | None = None
    # The rest are the arguments of `read_series`, which has their defaults.
    column: str | int | None = None
    tz: str | None = None
    repair: bool | None = None
    dayfirst: bool | None = None
    decimal: Literal[".", ","] | None = None
    time_column: str | int | list[str | int] | None = None
    stamps: Literal["start", "end"] | None = None
    sheet: str | None = None
    encoding: str | None = None
    missing: Annotated[list[float] | None, BeforeValidator(_listed)] = None
    max_gap_hours: NonNegative | None = None
    where: dict[str | int, Label | Annotated[list[Label], Field(min_length=1)]] | None = None
    block: Count | None = None
    cumulative: bool | None = None
    step: str | None = None
    year: int | None = None
