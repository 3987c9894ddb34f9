"""The defaults and keywords of `search`."""

from collections.abc import Iterable
from pathlib import Path

import block_ed
import pytest


def spans(hits: Iterable[block_ed.Hit]) -> list[tuple[object, int, int]]:
    return [(hit.distance, hit.start, hit.end) for hit in hits]


def test_a_run_of_n_is_no_hit() -> None:
    text = "TTGATCACATTNNNNNNNNNN"
    assert spans(block_ed.search("GATTACA", text, iupac=True)) == [(1, 2, 9)]
    assert spans(block_ed.search("GATTACA", text, iupac=True, max_n=1, sites=True)) == [(0, 11, 18)]
    with pytest.raises(ValueError, match="from 0 to 1"):
        block_ed.search("GATTACA", text, iupac=True, max_n=20)
    with pytest.raises(ValueError, match="J"):
        block_ed.search("GAJT", text, iupac=True)


def test_the_strands_are_mirrored() -> None:
    texts = ["CATTACAGGTT", "AACCTGTAATG"]
    sites = block_ed.search_all(["GATTACAGG"], texts, both_strands=True, sites=True)
    prefixes = block_ed.search_all(["GATTACAGG"], texts, both_strands=True, prefix=True)
    assert spans(sites) == spans(prefixes) == [(1, 0, 9), (1, 2, 11)]


def test_blank_patterns_among_several_are_skipped() -> None:
    patterns = ["", " ", "b"]
    assert [hit.pattern for hit in block_ed.search_all(patterns, ["a b"])] == [2]
    assert len(list(block_ed.search_all(patterns, ["a b"], skip_blank=False))) == 4 + 1 + 1
    assert spans(block_ed.search(" ", "a b")) == [(0, 1, 2)]


@pytest.mark.parametrize("cigar", [False, True])
def test_a_str_is_looked_for_in_the_text_of_lines(tmp_path: Path, cigar: bool) -> None:
    (tmp_path / "log").write_text("started\ndisk is full\n")
    block_ed.read(tmp_path / "log", unit="line").save(tmp_path / "log.slp")
    lines = block_ed.read(tmp_path / "log.slp")
    assert spans(block_ed.search("is ful", lines, cigar=cigar)) == [(0, 13, 19)]
    assert spans(block_ed.search(["disk is full"], lines, cigar=cigar)) == [(0, 1, 2)]


def test_the_top_texts_and_a_least_score() -> None:
    texts, options = ["MKWAV", "GGGG", "AAMKWCVAA"], {"scores": "BLOSUM62", "gap": 5, "local": True}
    hits = block_ed.search_all(["MKWCV"], texts, top=2, **options)
    assert [(hit.distance, hit.text) for hit in hits] == [(34, 2), (25, 0)]
    assert spans(block_ed.search("MKWCV", texts[2], min_score=31, **options)) == [(34, 2, 7)]
    with pytest.raises(ValueError, match="least score"):
        block_ed.search("A", "A", min_score=1)


def test_a_pair_has_a_better_strand() -> None:
    found = block_ed.align("AACCG", "CGGTA", both_strands=True)
    assert (found.distance, found.cigar, found.report.is_reverse) == (1, "1X4=", True)
