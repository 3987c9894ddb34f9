import os
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any, Literal, TypeAlias, TypedDict, final, overload

from typing_extensions import Buffer, Self, Unpack

from ._results import Counts, Hit, Number, Region, Report, Tallies

__version__: str

_String: TypeAlias = Text | Buffer | Iterable[Hashable]
_Path: TypeAlias = str | os.PathLike[str]
_Document: TypeAlias = str | Buffer | Text | os.PathLike[str]

class _Control(TypedDict, total=False):
    approximate: bool
    threads: int | None
    memory: int | None
    timeout: float | None
    progress: Callable[[str, float | None], object] | None
    engine: str
    scheme: str
    block_size: int
    simd: str | None

class _Options(_Control, total=False):
    unit: Literal["byte", "char", "word", "line"] | None
    ignore_case: bool
    mask: str | Sequence[str] | None
    mask_common: bool
    normalize: bool
    costs: Any
    other_costs: str | Sequence[Number] | None
    scores: Any
    gap: Number | None
    gap_open: Number
    iupac: bool
    free_ends: str | None
    local: bool
    circular: bool
    both_strands: bool
    floats: bool

class _Bounded(_Options, total=False):
    max: Number | None

class _Searching(_Bounded, total=False):
    min_score: Number | None
    top: int | None
    sites: bool
    prefix: bool
    cigar: bool
    max_n: float | None
    skip_blank: bool | None

class _Reading(TypedDict, total=False):
    unit: Literal["byte", "char", "word", "line"] | None
    format: str | None
    encoding: str | None
    keep_case: bool
    keep_gaps: bool
    ungap: bool
    mask: str | Sequence[str] | None
    mask_common: bool
    ignore_case: bool
    memory: int | None

@final
class Text:
    @property
    def name(self) -> str: ...
    @property
    def unit(self) -> str | None: ...
    @property
    def rules(self) -> int | None: ...
    def to_unit(
        self,
        unit: Literal["byte", "char", "word", "line"],
        *,
        mask: str | Sequence[str] | None = None,
        mask_common: bool = False,
        ignore_case: bool = False,
        memory: int | None = None,
    ) -> Text: ...
    def save(self, path: _Path) -> None: ...
    def __len__(self) -> int: ...
    def __contains__(self, part: object, /) -> bool: ...
    def __getitem__(self, key: int | slice, /) -> Any: ...

@final
class Alignment:
    @property
    def distance(self) -> Number: ...
    @property
    def cigar(self) -> str: ...
    @property
    def ranges(self) -> tuple[range, range]: ...
    @property
    def counts(self) -> Counts: ...
    @property
    def report(self) -> Report: ...
    def opcodes(self, limit: int | None = None) -> list[tuple[str, int, int, int, int]]: ...
    def largest_regions(self, count: int = 10, apart: int = 10) -> list[Region]: ...

@final
class Plot:
    @property
    def distance(self) -> Number: ...
    @property
    def svg(self) -> str: ...
    def save(self, path: _Path) -> None: ...
    def _repr_svg_(self) -> str: ...

@final
class Hits:
    def __iter__(self) -> Self: ...
    def __next__(self) -> Hit: ...

@overload
def distance(
    a: _String, b: _String, *, max: None = None, **options: Unpack[_Options]
) -> Number: ...
@overload
def distance(
    a: _String, b: _String, *, max: Number, **options: Unpack[_Options]
) -> Number | None: ...
@overload
def align(
    a: _String, b: _String, *, max: None = None, **options: Unpack[_Options]
) -> Alignment: ...
@overload
def align(
    a: _String, b: _String, *, max: Number, **options: Unpack[_Options]
) -> Alignment | None: ...
def measure(
    a: _String, b: _String, **options: Unpack[_Bounded]
) -> tuple[Number | None, Report]: ...
def plot(a: _String, b: _String, **options: Unpack[_Options]) -> Plot: ...
def search(pattern: _String, text: _String, **options: Unpack[_Searching]) -> Hits: ...
def search_all(
    patterns: Iterable[_String], texts: Iterable[_String], **options: Unpack[_Searching]
) -> Hits: ...
def cdist(
    queries: Iterable[_String],
    choices: Iterable[_String],
    *,
    dtype: Any = None,
    **options: Unpack[_Bounded],
) -> Any: ...
def nearest(
    query: _String,
    choices: Iterable[_String | None] | Mapping[Any, _String | None],
    *,
    limit: int | None = 1,
    **options: Unpack[_Bounded],
) -> list[tuple[Any, Number, Any]]: ...
def similarity(a: _String, b: _String, **options: Unpack[_Options]) -> float: ...
def close_pairs(
    strings: Iterable[_String | None],
    others: Iterable[_String | None] | None = None,
    **options: Unpack[_Bounded],
) -> list[tuple[int, int, Number]]: ...
def pairs(a: Iterable[_String], b: Iterable[_String], **options: Unpack[_Options]) -> Tallies: ...
def diff(
    a: _Document,
    b: _Document,
    *,
    context: int = 3,
    labels: tuple[str, str] | None = None,
    mask: str | Sequence[str] | None = None,
    ignore_case: bool = False,
    mask_common: bool = False,
    first: bool = False,
    fold: bool = False,
    word_diff: bool = False,
    show_function: bool = False,
    ignore_blank_lines: bool = False,
    ignore_matching_lines: str | Sequence[str] | None = None,
    spaces: Literal["all", "amount", "trailing", "return"] | None = None,
    **options: Unpack[_Control],
) -> str: ...
def read(path: _Path, *, record: str | int | None = None, **options: Unpack[_Reading]) -> Text: ...
def read_records(
    path: _Path, *, lines: bool = False, **options: Unpack[_Reading]
) -> list[Text]: ...
def compress(string: _String, scheme: str = "local") -> Text: ...
def grammar(rules: str) -> Text: ...
