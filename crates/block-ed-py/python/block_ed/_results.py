"""Results that are plain data. They pickle."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING

Number = int | Fraction | float


@dataclass(frozen=True, slots=True)
class Counts:
    """How many edits of each kind a script has."""

    equal: int
    replaced: int
    deleted: int
    inserted: int


@dataclass(frozen=True, slots=True)
class Region:
    """Changes that lie close together, with their positions in A and in B."""

    a: range
    b: range
    counts: Counts


@dataclass(frozen=True, slots=True)
class Tally:
    """How one pair differs. `error_rate` is its distance over the length of A.

    `exact` says whether the distance is proven to be the least. An approximate one may not be.
    """

    distance: Number
    counts: Counts
    error_rate: float
    exact: bool = field(default=False, compare=False)

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> bool:
            # A pickle of version 0.1 does not say whether its distance was proven.
            if name == "exact":
                return False
            raise AttributeError(name)


class Tallies(list[Tally]):
    """A `Tally` for each pair. The `error_rate` of their `total` is that of the whole list."""

    total: Tally


@dataclass(frozen=True, slots=True)
class Hit:
    """An occurrence, at `start:end` of its text.

    `text` and `pattern` number those from 0. `cigar` is None unless it was asked for.
    """

    distance: Number
    start: int
    end: int
    text: int
    pattern: int
    is_reverse: bool
    cigar: str | None


@dataclass(frozen=True, slots=True)
class Report:
    """Which engine ran and why. The words, and the names of figures and phases, may change.

    `bounds` says where the exact answer lies, if an approximate one was asked for.
    """

    engine: str
    reason: str
    kernel: str | None
    figures: dict[str, int]
    seconds: dict[str, float]
    bounds: tuple[Number, Number] | None

    @property
    def exact(self) -> bool:
        """Whether the answer is proven to be the best. Only an approximate one may not be."""
        return self.bounds is None or self.bounds[0] == self.bounds[1]

    @property
    def rotation(self) -> int | None:
        """With `circular`, how many symbols of B were moved from its start to its end."""
        return self.figures.get("rotation")

    @property
    def is_reverse(self) -> bool:
        """With `both_strands`, whether the answer is for the reverse complement of B."""
        return bool(self.figures.get("reverse strand"))
