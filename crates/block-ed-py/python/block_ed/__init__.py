"""Exact edit distance and alignment whose cost follows the compressed size of the strings.

>>> distance("kitten", "sitting")
3

A string is a `str`, `bytes` or another buffer of bytes, a Biopython `Seq`, a NumPy array, any
sequence of hashable objects, or a `Text` from `read`. Every comparison takes these keywords:

unit         What a symbol is: "byte", "char", "word" or "line"
ignore_case  Whether to compare without case
mask         One or more regular expressions, for what does not count in a word or a line
mask_common  Whether to mask times, durations, addresses, process ids and the like too
costs        "levenshtein", "indel", (insert, delete, replace), or a matrix: a mapping from pairs
             of symbols, a mapping of mappings, a `DataFrame`, or the `Path` of a file. A Biopython
             matrix with a negative entry is taken as `scores`
other_costs  Uniform costs for whatever a matrix of costs leaves out
scores       Similarities: (match, mismatch), a matrix, or "BLOSUM62", "PAM250" or "NUC.4.4".
             The result is then the best score
gap          What each symbol inserted or deleted costs, beside a matrix or scores
gap_open     What each run of insertions or of deletions costs on top
iupac        Whether ambiguity codes match the bases that they stand for
free_ends    "a-start", "a-end", "b-start", "b-end", "a", "b" or "all", joined by commas
local        Whether to score the best part of A against the best part of B
circular     Whether to compare the best rotation of B, for one pair. The `Report` says which
both_strands Whether to compare the reverse complement of B too. The `Report` says which won
normalize    Whether to divide a distance by the greatest that strings of those lengths can have
max          The largest distance of interest
approximate  Whether a good path will do, where the best needs more than about linear time
floats       Whether to compute in floating point
threads      How many threads to use. The default is one for each core
memory       The budget in bytes. Past it, the call raises `MemoryLimitError`
timeout      The budget in seconds, for the whole call. Past it, the call raises `TimeLimitError`
progress     Called now and then in a long call, with its phase and the share of that done or None
engine, scheme, block_size, simd
             As the command's options of those names
"""

from ._errors import LimitError, MemoryLimitError, TimeLimitError
from ._native import (
    Alignment,
    Hits,
    Plot,
    Text,
    __version__,
    align,
    cdist,
    close_pairs,
    compress,
    diff,
    distance,
    grammar,
    measure,
    nearest,
    pairs,
    plot,
    read,
    read_records,
    search,
    search_all,
    similarity,
)
from ._results import Counts, Hit, Region, Report, Tallies, Tally

__all__ = [
    "Alignment",
    "Counts",
    "Hit",
    "Hits",
    "LimitError",
    "MemoryLimitError",
    "Plot",
    "Region",
    "Report",
    "Tallies",
    "Tally",
    "Text",
    "TimeLimitError",
    "__version__",
    "align",
    "cdist",
    "close_pairs",
    "compress",
    "diff",
    "distance",
    "grammar",
    "measure",
    "nearest",
    "pairs",
    "plot",
    "read",
    "read_records",
    "search",
    "search_all",
    "similarity",
]
