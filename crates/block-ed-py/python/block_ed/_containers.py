"""What uncommon containers mean. The native module itself takes `str`, `bytes`, lists and tuples.

No other package is imported here: an object of one can exist only once that package is loaded.
"""

import sys
from collections import UserString
from collections.abc import Iterable, Mapping, MappingView
from collections.abc import Set as AbstractSet
from typing import Any

# The formats of buffers whose items are bytes.
_BYTE_FORMATS = {"B", "c", "s", "1s"}


def as_string(value: Any, place: str | None = None) -> object:
    """`value` as a `str` or `bytes` if it holds text, and otherwise as it is.

    `place` names it in an error, if it is an item of a list.
    """
    text = as_text(value)
    if text is not None:
        return text
    if place and is_missing(value):
        raise TypeError(f"{place} is a missing value ({value!r}); drop it or fill it in")
    if place and not (isinstance(value, Iterable) or hasattr(value, "__getitem__")):
        raise TypeError(f"{place} must be a string, not {type(value).__name__}")
    _check_order(value, place or "a string")
    return value


def check_list(value: Any, name: str) -> None:
    """Raises `TypeError` unless iterating over `value` gives its strings, in an order."""
    if not _is_a(value, "numpy", "ndarray") and as_text(value) is not None:
        raise TypeError(f"{name} must be a list of strings, not one string")
    _check_order(value, name)


def keys_and_values(choices: Any) -> tuple[list[Any] | None, tuple[Any, ...]]:
    """The keys of a mapping or a Series, if it is one, and the strings."""
    if isinstance(choices, Mapping):
        return list(choices), tuple(choices.values())
    if _is_a(choices, "pandas", "Series"):
        return choices.index.tolist(), tuple(choices.tolist())
    check_list(choices, "choices")
    return None, tuple(choices)


def as_type(table: Any, dtype: Any) -> Any:
    """The array in another type. Raises `ValueError` if an integer type changes an entry."""
    with sys.modules["numpy"].errstate(invalid="ignore"):
        other = table.astype(dtype, copy=False)
    if other.dtype.kind not in "fc" and not (other == table).all():
        raise ValueError(f"{other.dtype} cannot hold every entry; give a wider type, or a max")
    return other


def as_text(value: Any) -> str | bytes | None:
    """The text in `value`, if it is another container of characters or of bytes."""
    if isinstance(value, str | bytes):
        return value
    if _is_a(value, "Bio.SeqRecord", "SeqRecord"):
        return as_text(value.seq)
    if isinstance(value, UserString) or _is_a(value, "Bio.Seq", "Seq", "MutableSeq"):
        return str(value)
    if _is_a(value, "numpy", "ndarray", "generic") and value.dtype.kind != "S":
        return None
    try:
        view = memoryview(value)
    except TypeError:
        return None
    with view:
        is_bytes = view.ndim == 1 and view.format.lstrip("@=<>!") in _BYTE_FORMATS
        return view.tobytes() if is_bytes else None


def _check_order(value: Any, name: str) -> None:
    if hasattr(type(value), "columns"):
        way_out = "pass one of its columns"
    elif isinstance(value, Mapping):
        way_out = "pass its values() or its keys()"
    elif isinstance(value, AbstractSet) and not isinstance(value, MappingView):
        way_out = "give it an order with sorted()"
    else:
        return
    raise TypeError(f"{name} is a {type(value).__name__}, which is not a sequence; {way_out}")


def is_missing(value: Any) -> bool:
    """Whether `value` stands for no value, in Python, NumPy or pandas."""
    pandas, masks = sys.modules.get("pandas"), sys.modules.get("numpy.ma")
    if value is None or (masks and value is masks.masked):
        return True
    if pandas and (value is pandas.NA or value is pandas.NaT):
        return True
    return (isinstance(value, float) or _is_a(value, "numpy", "floating")) and bool(value != value)


def _is_a(value: Any, module: str, *classes: str) -> bool:
    loaded = sys.modules.get(module)
    return any(isinstance(value, getattr(loaded, name, ())) for name in classes)
