"""Times the calls of the Python package, and the list commands, beside their peers.

Its argument is the `block-ed` binary. It prints the rows as JSON.
"""

import json
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import block_ed
import jiwer
import symscan
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

# A call is repeated for this many seconds, and the fastest round counts.
ENOUGH = 0.1

Call = Callable[[], Any]
# The job, the size of its input, the peer, our call and the peer's. The two calls must agree.
Row = tuple[str, str, str, Call, Call]

rng = random.Random(1)
SYLLABLES = [a + b for a in "bcdfghklmnprstvw" for b in "aeiou"]


def word() -> str:
    return "".join(rng.choices(SYLLABLES, k=rng.randint(1, 4)))


def sentence(words: int) -> str:
    return " ".join(word() for _ in range(words))


def misheard(text: str) -> str:
    return " ".join(word() if rng.random() < 0.1 else own for own in text.split())


def timed(call: Call) -> tuple[float, Any]:
    """The seconds of one call, and its result."""
    count, best, start = 1, float("inf"), time.perf_counter()
    while True:
        before = time.perf_counter()
        for _ in range(count):
            result = call()
        after = time.perf_counter()
        best = min(best, (after - before) / count)
        if after - start > ENOUGH:
            return best, result
        count *= 2 if after - before < ENOUGH / 20 else 1


def single_calls(words: int) -> Iterator[Row]:
    a = sentence(words)
    b = misheard(a) + "s"
    size, lists = f"{len(a)} characters", (a.split(), b.split())
    calls: dict[str, tuple[Call, Call]] = {
        "`distance`": (lambda: block_ed.distance(a, b), lambda: Levenshtein.distance(a, b)),
        "`distance`, `max=2`": (
            lambda: block_ed.distance(a, b, max=2) or 3,
            lambda: Levenshtein.distance(a, b, score_cutoff=2),
        ),
        "`distance` of lists": (
            lambda: block_ed.distance(*lists),
            lambda: Levenshtein.distance(*lists),
        ),
        "`similarity`": (
            lambda: block_ed.similarity(a, b),
            lambda: Levenshtein.normalized_similarity(a, b),
        ),
        "`align`, `opcodes`": (
            lambda: bool(block_ed.align(a, b).opcodes()),
            lambda: bool(Levenshtein.opcodes(a, b)),
        ),
    }
    return ((job, size, "RapidFuzz", *both) for job, both in calls.items())


READ = "def read(name): return open(name).read().splitlines()"
TABLE = """
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein
queries, texts = read("queries"), read("texts")
def table(**more): return process.cdist(queries, texts, scorer=Levenshtein.distance, **more)
"""
# The arguments of a command, the peer, and a script that prints as many lines with it.
COMMANDS = [
    (
        "matrix queries --against texts",
        "RapidFuzz",
        TABLE
        + """
print("", *texts, sep="\\t")
for query, row in zip(queries, table()): print(query, "\\t".join(map(str, row.tolist())))
""",
    ),
    (
        "matrix queries --against texts --max 2",
        "RapidFuzz",
        TABLE
        + """
found = table(score_cutoff=2)
for a, b in zip(*(found <= 2).nonzero()): print(queries[a], texts[b], found[a, b])
""",
    ),
    (
        "matrix queries --against texts --top 3",
        "RapidFuzz",
        TABLE
        + """
for query, row in zip(queries, table()):
    for b in row.argpartition(3)[:3]: print(query, texts[b], row[b])
""",
    ),
    (
        "pairs texts heard --unit word --total",
        "jiwer",
        'import jiwer; print(jiwer.wer(read("texts"), read("heard")))',
    ),
]


def commands(folder: str, size: str) -> Iterator[Row]:
    """A whole process of ours beside one of Python's."""

    def lines(*words: str) -> Call:
        return lambda: subprocess.check_output(words, cwd=folder).count(b"\n")

    for arguments, peer, script in COMMANDS:
        ours = lines(sys.argv[1], *arguments.split(), "--lines", "--threads", "1")
        theirs = lines(sys.executable, "-c", f"{READ}\n{script}")
        yield f"`block-ed {arguments}`", size, peer, ours, theirs


def list_calls(count: int, words: int) -> Iterator[Row]:
    pool = [sentence(words) for _ in range(min(count, 1000))]
    texts = [f"{word()} {pool[at % len(pool)]}" for at in range(count)]
    size, query = f"{count:,} of {words + 1} words", misheard(texts[count // 2])
    yield (
        "`nearest`, `limit=5`",
        size,
        "RapidFuzz",
        lambda: block_ed.nearest(query, texts, limit=5, threads=1),
        lambda: process.extract(query, texts, scorer=Levenshtein.distance, limit=5),
    )
    for queries in [query], texts[:100]:
        yield (
            "`cdist`, one query" if len(queries) == 1 else "`cdist`, up to 100 queries",
            size,
            "RapidFuzz",
            lambda rows=queries: block_ed.cdist(rows, texts, threads=1).sum(),
            lambda rows=queries: process.cdist(rows, texts, scorer=Levenshtein.distance).sum(),
        )
    yield (
        "`cdist`, up to 20 queries, `max=2`",
        size,
        "RapidFuzz",
        lambda: block_ed.cdist(texts[:20], texts, max=2, threads=1).sum(),
        lambda: process.cdist(texts[:20], texts, scorer=Levenshtein.distance, score_cutoff=2).sum(),
    )
    heard = [misheard(text) for text in texts]
    yield (
        '`pairs`, `unit="word"`',
        size,
        "jiwer",
        lambda: round(block_ed.pairs(texts, heard, unit="word", threads=1).total.error_rate, 9),
        lambda: round(jiwer.wer(texts, heard), 9),
    )
    yield (
        "`pairs`",
        size,
        "RapidFuzz",
        lambda: block_ed.pairs(texts, heard, threads=1).total.distance,
        lambda: sum(map(len, map(Levenshtein.editops, texts, heard))),
    )
    with tempfile.TemporaryDirectory() as folder:
        for name, lines in ("texts", texts), ("heard", heard), ("queries", heard[:20]):
            Path(folder, name).write_text("".join(f"{line}\n" for line in lines))
        yield from commands(folder, size)
    length = 16 if words < 10 else 150
    tags = ["".join(rng.choices("ACGT", k=length)) for _ in range(count - 1)]
    tags.append(tags[0][1:])
    yield (
        "`close_pairs` of as many tags of 16 or 150 bases, `max=1`",
        size,
        "symscan",
        lambda: len(block_ed.close_pairs(tags, max=1, threads=1)),
        lambda: len(symscan.get_neighbors_within(tags, 1)[0]),
    )


def rows() -> Iterator[Row]:
    for words in 2, 20:
        yield from single_calls(words)
    for words in 1, 29:
        for count in 10, 1000, 1_000_000:
            yield from list_calls(count, words)


def main() -> None:
    table = []
    for job, size, peer, *calls in rows():
        (seconds, ours), (peer_seconds, theirs) = map(timed, calls)
        if ours != theirs:
            sys.exit(f"{job} on {size}: we give {ours}, and {peer} gives {theirs}")
        times = {"seconds": seconds, "peer_seconds": peer_seconds}
        table.append({"job": job, "size": size, "peer": peer, **times})
    print(json.dumps(table))


main()
