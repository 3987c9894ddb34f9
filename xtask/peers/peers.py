"""Times one peer on two files. The request is JSON, and so is the reply.

A hint cannot change the answer, so a peer gets the best one, the true distance. A bound can, so
nobody is given one. The settings are:

- edlib: the strings in either order. It doubles a bound by itself. A search takes its `HW` mode and
  `locations` task, and placing a pattern its `path` task.
- RapidFuzz: plain, and with `score_hint`. For indel costs it takes no hint, so `score_cutoff` is
  doubled until it holds. A matrix takes `process.cdist`.
- WFA2: the score alone, with BiWFA and with its `high` memory mode. Its heuristic is off.
- parasail: its scan routine, in 16 bits where no score can overflow and else in 32, and its banded
  routine, with the band doubled until it holds. Its striped routine is not exact with linear gaps.
  With affine gaps it is, and takes the place of the banded one. Reads and proteins take that too.
- Biopython: the score alone.
- sassy: `search`, for one probe after another.
"""

import json
import operator
import sys
import time
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from typing import Any

# A short call is repeated for this many seconds, and the fastest counts.
ENOUGH = 0.15

# The first of the bounds that are doubled.
FIRST_BOUND = 64

Call = Callable[[], Any]
Request = dict[str, Any]


def doubling(attempt: Callable[[int], int], holds: Callable[[int, int], bool]) -> int:
    """The cost that `attempt` finds under the first bound for which it `holds`."""
    bound = FIRST_BOUND
    while not holds(cost := attempt(bound), bound):
        bound *= 2
    return cost


def edlib(a: str, b: str, request: Request) -> Call:
    from edlib import align

    query, target = {"plain": (a, b), "swapped": (b, a)}[request["setting"]]
    return lambda: align(query, target)["editDistance"]


def edlib_search(pattern: str, text: str, request: Request) -> Call:
    from edlib import align

    bound = -1 if request["max"] is None else request["max"]
    return lambda: align(pattern, text, mode="HW", task="locations", k=bound)["editDistance"]


def edlib_place(pattern: str, text: str, _: Request) -> Call:
    from edlib import align

    return lambda: align(pattern, text, mode="HW", task="path")["editDistance"]


def parasail_reads(patterns: str, texts: str, request: Request) -> Call:
    import parasail

    references = texts.split()
    if request["task"] == "proteins":
        queries = [parasail.profile_create_sat(own, parasail.blosum62) for own in patterns.split()]
        return lambda: sum(
            max(parasail.sw_striped_profile_sat(query, text, 12, 1).score for text in references)
            for query in queries
        )
    scores, complement = parasail.matrix_create("ACGT", 2, -4), str.maketrans("ACGT", "TGCA")
    place = parasail.sg_dx_striped_16 if request["task"] == "map" else parasail.sw_striped_16
    reads = [(read, read.translate(complement)[::-1]) for read in patterns.split()]
    return lambda: sum(
        max(place(strand, text, 6, 2, scores).score for strand in strands for text in references)
        for strands in reads
    )


def sassy(lines: str, text: str, request: Request) -> Call:
    from sassy import Searcher

    searcher, probes, genome = Searcher("dna", rc=True), lines.encode().split(), text.encode()
    return lambda: sum(
        len({hit.strand for hit in searcher.search(probe, genome, request["max"])})
        for probe in probes
    )


def rapidfuzz(a: str, b: str, request: Request) -> Call:
    from rapidfuzz.distance import Indel, Levenshtein

    distance = {None: Levenshtein.distance, "indel": Indel.distance}[request["costs"]]
    if request["setting"] == "plain":
        return lambda: distance(a, b)
    if request["costs"] == "indel":
        return lambda: doubling(lambda bound: distance(a, b, score_cutoff=bound), operator.le)
    hint = int(request["hint"])
    return lambda: distance(a, b, score_hint=hint)


def rapidfuzz_matrix(lines: str, _: str, __: Request) -> Call:
    from rapidfuzz.distance import Levenshtein
    from rapidfuzz.process import cdist

    # Given the same list twice, it computes each pair once.
    reads = lines.split()
    return lambda: cdist(reads, reads, scorer=Levenshtein.distance)


def wfa2(a: str, b: str, request: Request) -> Call:
    from pywfa import WavefrontAligner

    # It pads its strings with `!` and `?`, and can be wrong on those that hold either.
    swap = str.maketrans("!?\1\2", "\1\2!?")
    a, b = a.translate(swap), b.translate(swap)
    costs: dict[str, Any] = {"distance": request["costs"] or "levenshtein"}
    if request["open"]:
        gap, _, mismatch = map(int, request["costs"].split(","))
        costs = {"mismatch": mismatch, "gap_opening": request["open"], "gap_extension": gap}
    aligner = WavefrontAligner(
        **costs,
        scope="score",
        span="end-to-end",
        heuristic=None,
        memory_mode=request["setting"],
    )
    return lambda: abs(aligner.wavefront_align(b, a))


def parasail(a: str, b: str, request: Request) -> Call:
    import parasail as routines
    from parasail import matrix_create, nw_banded, nw_scan_16, nw_scan_32

    costs = request["costs"]
    scores, gap = matrix_create(costs["letters"], 0, 0, True), int(costs["gap"])
    for row, values in enumerate(costs["replace"]):
        for column, cost in enumerate(values):
            scores.set_value(row, column, -int(cost))
    if costs["scores"]:
        # It has no exact band for scores, so the striped routine takes that setting's place.
        kind = "scan" if request["setting"] == "scan" else "striped"
        routine = getattr(routines, f"{'sw' if request['local'] else 'nw'}_{kind}_32")
        return lambda: routine(a, b, gap + request["open"], gap, scores).score
    if request["setting"] == "banded":
        # A path that leaves the band has to come back, but for the difference of the lengths.
        return lambda: doubling(
            lambda band: -nw_banded(a, b, gap, gap, band, scores).score,
            lambda cost, band: cost <= gap * (2 * band - abs(len(a) - len(b))),
        )
    dearest = max(gap, *map(max, costs["replace"]))
    scan = nw_scan_16 if dearest * (max(len(a), len(b)) + 64) < 2**15 else nw_scan_32
    return lambda: -scan(a, b, gap, gap, scores).score


def biopython(a: str, b: str, request: Request) -> Call:
    import numpy
    from Bio.Align import PairwiseAligner, substitution_matrices

    costs = request["costs"]
    scores = substitution_matrices.Array(costs["letters"], 2, data=-numpy.array(costs["replace"]))
    aligner = PairwiseAligner(substitution_matrix=scores, gap_score=-costs["gap"])
    return lambda: -aligner.score(a, b)


def main(request: Request) -> None:
    if request["peer"] is None:
        packages = (Path(__file__).parent / "requirements.txt").read_text().split()
        print(", ".join(f"{package} {version(package)}" for package in packages))
        return
    calls = (edlib, edlib_search, sassy, rapidfuzz, rapidfuzz_matrix, wfa2, parasail, biopython)
    peers = {peer.__name__: peer for peer in (*calls, edlib_place, parasail_reads)}
    a, b = (Path(file).read_bytes().decode() for file in request["files"])
    call = peers[request["peer"]](a, b, request)
    start, least = time.perf_counter(), float("inf")
    while True:
        before = time.perf_counter()
        answer = call()
        after = time.perf_counter()
        least = min(least, after - before)
        if after - start >= ENOUGH:
            break
    # The answer for a matrix is the sum of its entries.
    answer = answer.sum() if hasattr(answer, "sum") else answer
    print(json.dumps({"seconds": least, "peak_bytes": None, "answer": str(answer), "note": ""}))


if __name__ == "__main__":
    main(json.loads(sys.argv[1]))
