"""Times the calls of the Python package beside their peers, and prints the rows as JSON."""

import json
import random
import sys
import time
from collections.abc import Callable, Iterator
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
    said = texts[:100_000]
    heard = [misheard(text) for text in said]
    yield (
        '`pairs`, `unit="word"`, up to 100,000',
        size,
        "jiwer",
        lambda: round(block_ed.pairs(said, heard, unit="word", threads=1).total.error_rate, 9),
        lambda: round(jiwer.wer(said, heard), 9),
    )
    if words < 10:
        tags = ["".join(rng.choices("ACGT", k=16)) for _ in range(count - 1)]
        tags.append(tags[0][1:])
        yield (
            "`close_pairs` of as many tags, `max=1`",
            size,
            "symscan",
            lambda: len(block_ed.close_pairs(tags, max=1, threads=1)),
            lambda: len(symscan.get_neighbors_within(tags, 1)[0]),
        )


def rows() -> Iterator[Row]:
    for words in 2, 20:
        yield from single_calls(words)
    for count, words in (10, 1), (1000, 1), (1_000_000, 1), (10, 150), (1000, 150):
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
