"""Times one peer on two files. The request is JSON, and so is the reply."""

import json
import sys
import time
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from typing import Any

# A short call is repeated for this many seconds, and the fastest counts.
ENOUGH = 0.15

Call = Callable[[], float]


def edlib(a: str, b: str, _: None) -> Call:
    from edlib import align

    return lambda: align(a, b)["editDistance"]


def rapidfuzz(a: str, b: str, costs: str | None) -> Call:
    from rapidfuzz.distance import Indel, Levenshtein

    distance = {None: Levenshtein.distance, "indel": Indel.distance}[costs]
    return lambda: distance(a, b)


def wfa2(a: str, b: str, costs: str | None) -> Call:
    from pywfa import WavefrontAligner

    aligner = WavefrontAligner(
        distance=costs or "levenshtein", scope="score", span="end-to-end", heuristic=None, memory_mode="biwfa"
    )
    return lambda: abs(aligner.wavefront_align(b, a))


def parasail(a: str, b: str, costs: dict[str, Any]) -> Call:
    from parasail import matrix_create, nw_scan_32

    scores, gap = matrix_create(costs["letters"], 0, 0, True), int(costs["gap"])
    for row, values in enumerate(costs["replace"]):
        for column, cost in enumerate(values):
            scores.set_value(row, column, -int(cost))
    # Its striped routine is faster, but not exact with linear gaps.
    return lambda: -nw_scan_32(a, b, gap, gap, scores).score


def biopython(a: str, b: str, costs: dict[str, Any]) -> Call:
    import numpy
    from Bio.Align import PairwiseAligner, substitution_matrices

    scores = substitution_matrices.Array(costs["letters"], 2, data=-numpy.array(costs["replace"]))
    aligner = PairwiseAligner(substitution_matrix=scores, gap_score=-costs["gap"])
    return lambda: -aligner.score(a, b)


def main(request: dict[str, Any]) -> None:
    if request["peer"] is None:
        packages = (Path(__file__).parent / "requirements.txt").read_text().split()
        print(", ".join(f"{package} {version(package)}" for package in packages))
        return
    peers = {peer.__name__: peer for peer in (edlib, rapidfuzz, wfa2, parasail, biopython)}
    a, b = (Path(file).read_bytes().decode() for file in request["files"])
    call = peers[request["peer"]](a, b, request["costs"])
    start, least = time.perf_counter(), float("inf")
    while True:
        before = time.perf_counter()
        answer = call()
        after = time.perf_counter()
        least = min(least, after - before)
        if after - start >= ENOUGH:
            break
    print(json.dumps({"seconds": least, "peak_bytes": None, "answer": str(answer), "note": ""}))


if __name__ == "__main__":
    main(json.loads(sys.argv[1]))
