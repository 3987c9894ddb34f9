"""Every call, against RapidFuzz and Biopython."""

import difflib
import gc
import pickle
import random
from fractions import Fraction

import block_ed
import numpy
import pytest
from Bio import Align
from Bio.Align import substitution_matrices
from rapidfuzz import process
from rapidfuzz.distance import Indel, Levenshtein

FORMS = [
    str,
    list,
    lambda text: [(c, 1) for c in text],
    lambda text: numpy.array([ord(c) - 100 for c in text], dtype=numpy.int32),
    lambda text: block_ed.compress([ord(c) for c in text] + [0]),
]


def test_every_kind_of_string(rng, mutate):
    for _ in range(300):
        letters = rng.choice(["ab", "ACGT", "aé€😀\0", "ab\ud800\udc00"])
        a = "".join(rng.choices(letters, k=rng.choice([0, 1, 5, 64, 65, 300, 5000])))
        b = mutate(a, rng.random() ** 2, letters)
        want = Levenshtein.distance(a, b)
        assert [block_ed.distance(form(a), form(b)) for form in FORMS] == [want] * len(FORMS)
        assert block_ed.distance(a, list(b)) == want
        assert block_ed.distance(a, b, costs="indel") == Indel.distance(a, b)
        assert block_ed.distance(a, b, max=want) == want
        assert not want or block_ed.distance(a, b, max=want - 1) is None
        if len(a) < 1000:
            weighted = Levenshtein.distance(a, b, weights=(2, 3, 4))
            assert block_ed.distance(a, b, costs=(2, 3, 4)) == weighted
            assert block_ed.distance(a, b, engine="adaptive") == want
        steps = block_ed.align(a, b).opcodes()
        assert "".join(a[i:j] if tag == "equal" else b[k:m] for tag, i, j, k, m in steps) == b
        assert sum(max(j - i, m - k) for tag, i, j, k, m in steps if tag != "equal") == want


def test_symbols_are_equal_as_keys_are():
    assert hash(-1) == hash(-2) and block_ed.distance([-1], [-2]) == 1
    assert block_ed.distance([-1, -2, -1], [-2, -1, -2], costs=(2, 3, 9), max=5) == 5
    assert block_ed.distance([1, "a"], (1.0, "a")) == 0
    assert block_ed.distance(iter("abc"), iter("xbc")) == 1
    assert block_ed.distance(numpy.array([-1]), numpy.array([2**64 - 1], numpy.uint64)) == 1
    assert block_ed.distance(numpy.arange(9, dtype=">i2")[::2], [0, 2, 4, 6, 8]) == 0
    assert block_ed.distance("\ud83d\ude00", "😀") == 2
    assert block_ed.distance(bytearray(b"\xff"), b"\xff\0") == 1


@pytest.mark.parametrize(
    ("costs", "expected"),
    [
        ((1, 1, 1), 2),
        ((Fraction(1, 3), Fraction(1, 3), Fraction(1, 7)), Fraction(10, 21)),
        ((0.1, 0.2, 0.2), 0.3),
        ((2**0.5, 1, 1), 1 + 2**0.5),
        ((numpy.int64(2), 1, 1), 3),
    ],
)
def test_a_result_has_the_type_of_the_costs(costs, expected):
    found = block_ed.distance("abc", "xbcd", costs=costs)
    assert found == expected and type(found) is type(expected)


def test_matrices_in_every_form(tmp_path):
    nested = {"a": {"a": 0, "b": 1}, "b": {"a": 5, "b": 0}}
    flat = {(x, y): cost for x, row in nested.items() for y, cost in row.items()}
    file = tmp_path / "costs.csv"
    file.write_bytes(b"\xef\xbb\xbf,a,b\r\na,0,1\r\nb,5,0\r\n")
    for costs in (nested, flat, file):
        assert block_ed.distance("aab", ["b", "b", "a"], costs=costs, gap=9) == 7


@pytest.mark.parametrize("ends", [{}, {"local": True}, {"free_ends": "all"}])
def test_biopython_matrices_score_as_there(rng, mutate, ends):
    blosum, letters = substitution_matrices.load("BLOSUM62"), "ARNDCQEGHILKMFPSTWYV"
    aligner = Align.PairwiseAligner(
        substitution_matrix=blosum, open_gap_score=-12, extend_gap_score=-1
    )
    aligner.mode = "local" if "local" in ends else "global"
    if "free_ends" in ends:
        aligner.end_gap_score = 0
    for _ in range(20):
        a = "".join(rng.choices(letters, k=90))
        b = mutate(a[20:], 0.3, letters) + "WW"
        for name in ("costs", "scores"):
            assert block_ed.distance(
                a, b, **{name: blosum}, gap=1, gap_open=11, **ends
            ) == aligner.score(a, b)


@pytest.mark.parametrize(("count", "length"), [(0, 5), (3, 9), (70, 20), (40, 62), (40, 150)])
def test_cdist(rng, mutate, count, length):
    base = "".join(rng.choices("ACGT", k=length))
    left, right = ([mutate(base, 0.3) for _ in range(count + more)] for more in (0, 5))
    for ours, theirs in [
        ({}, {}),
        ({"max": 4}, {"score_cutoff": 4}),
        ({"max": length * 2 // 5}, {"score_cutoff": length * 2 // 5}),
        (
            {"costs": "indel", "max": length // 2},
            {"scorer_kwargs": {"weights": (1, 1, 2)}, "score_cutoff": length // 2},
        ),
        ({"costs": "indel"}, {"scorer_kwargs": {"weights": (1, 1, 2)}}),
        (
            {"costs": (2, 3, 4), "max": 20},
            {"scorer_kwargs": {"weights": (2, 3, 4)}, "score_cutoff": 20},
        ),
    ]:
        want = process.cdist(left, right, scorer=Levenshtein.distance, **theirs)
        assert numpy.array_equal(block_ed.cdist(left, right, **ours), want)
    assert block_ed.cdist(["a"], ["b", "bc"], costs="0.5,1,0.25", max=0.5).tolist() == [
        [0.25, numpy.inf]
    ]


def test_lists_of_pairs():
    assert block_ed.close_pairs(["kitten", "sitting", "mitten"], max=1) == [(0, 2, 1)]
    assert block_ed.close_pairs(["ab"], ["x", "b"], max=1) == [(0, 1, 1)]
    (tally,) = block_ed.pairs([["to", "be", "or"]], [["to", "see"]])
    assert tally == block_ed.Tally(2, block_ed.Counts(1, 1, 1, 0), 2 / 3)


def test_search():
    assert list(block_ed.search("needle", "a nedle in hay", cigar=True)) == [
        block_ed.Hit(1, 2, 7, 0, 0, False, "1=1D4=")
    ]
    hits = block_ed.search_all(
        ["GATTACA", "CCCGT"], ["TTGATTTACATT", "AACGGGAA"], max=1, sites=True, both_strands=True
    )
    assert [(hit.text, hit.pattern, hit.is_reverse) for hit in hits] == [
        (0, 0, False),
        (1, 1, True),
    ]
    endless = block_ed.search("ab", block_ed.grammar('S -> "abc"^1000000000000'))
    assert [next(endless).start for _ in range(3)] == [0, 3, 6]
    assert [hit.start for hit in block_ed.search("xy", "." * 3_000_000 + "xy")] == [3_000_000]


def test_diff(tmp_path):
    a, b = "one\ntwo\nthree\n", "one\n2\nthree\n"
    want = "".join(difflib.unified_diff(a.splitlines(True), b.splitlines(True), "a", "b"))
    assert block_ed.diff(a, b) == want
    (tmp_path / "a").write_text(a)
    assert block_ed.diff(tmp_path / "a", b.encode(), labels=("a", "b")) == want
    assert block_ed.diff("At 12\n", "at  7\n", mask=r"\d+", ignore_case=True, spaces="amount") == ""
    assert block_ed.diff(b"\xff\n", b"").encode(errors="surrogateescape").endswith(b"-\xff\n")


def test_stored_text_changes_its_unit_and_diffs_on_its_rules():
    a = block_ed.grammar(r'S -> "1 tick\r\n"^1000000000000 "2 disk full\r\n"')
    b = block_ed.grammar(r'S -> "1 tick\r\n"^1000000000000')
    lines = a.to_unit("line")
    assert (len(lines), lines[-1]) == (10**12 + 1, "2 disk full")
    assert len(a.to_unit("word")) == 2 * 10**12 + 3
    assert lines.to_unit("char")[-10:] == "disk full\n"
    assert block_ed.distance(lines, b.to_unit("line")) == 1
    assert block_ed.distance(*(text.to_unit("line", mask=".*") for text in (a, b))) == 1
    assert block_ed.diff(a, b, context=0).endswith("@@\n-2 disk full\r\n")
    with pytest.raises(MemoryError):
        block_ed.grammar('S -> "x"^1000000000000').to_unit("line")[0]
    with pytest.raises(ValueError, match="not a unit"):
        a.to_unit("page")


def test_plots_and_reports(tmp_path):
    plot = block_ed.plot("kitten", "sitting")
    plot.save(tmp_path / "plot.svg")
    assert plot.distance == 3 and (tmp_path / "plot.svg").read_text() == plot._repr_svg_()
    distance, report = block_ed.measure("kitten", "sitting", engine="reference", approximate=True)
    assert (distance, report.engine, report.figures["cells"], report.bounds) == (
        3,
        "reference",
        42,
        (3, 3),
    )


def test_a_table_is_an_ordinary_array_that_outlives_its_call():
    row = block_ed.cdist(["ab", "abc"], ["", "b", "abc"])[1]
    gc.collect()
    block_ed.cdist(["wxyz", "wxyz"], ["a", "b", "c"])
    row += 1
    assert (row.dtype, pickle.loads(pickle.dumps(row)).tolist()) == (numpy.int32, [4, 3, 1])


def test_costs_that_change_between_calls_are_read_again():
    nested = {"a": {"a": 0, "b": 1}, "b": {"a": 5, "b": 0}}
    flat, three = {("a", "a"): 0, ("a", "b"): 1}, [1, 1, 0.5]
    gap, blosum = numpy.array(9), substitution_matrices.load("BLOSUM62")
    changes = [
        (nested["a"], "b", {"costs": nested, "gap": 9}, 1, 2),
        (nested["a"], "b", {"costs": nested, "gap": 9}, 2, 2.0),
        (flat, ("a", "b"), {"costs": flat, "gap": 9}, 1, 3),
        (three, 2, {"costs": three}, 0.5, 1.5),
        (blosum, ("A", "B"), {"scores": blosum, "gap": 9}, -2.0, 7.0),
    ]
    for holder, key, options, old, new in changes:
        a, b = "AB" if holder is blosum else "ab"
        found = [block_ed.distance(a, b, **options) for _ in range(2)]
        holder[key] = new
        found.append(block_ed.distance(a, b, **options))
        assert [(type(x), x) for x in found] == [(type(x), x) for x in (old, old, new)]
    assert block_ed.distance("a", "", costs=flat, gap=gap) == 9
    gap[...] = 4
    assert block_ed.distance("a", "", costs=flat, gap=gap) == 4
    codes = [block_ed.distance("R", "A", gap_open=0.5, iupac=on) for on in (False, True, False)]
    assert codes == [1, 0, 1]


def test_a_file_of_scores_is_read_at_each_call(tmp_path):
    file = tmp_path / "scores.txt"
    for name in (file, str(file)):
        for score in (1, 2):
            file.write_text(f"a\na {score}\n")
            assert block_ed.distance("a", "a", scores=name, gap=1) == score


@pytest.mark.parametrize("kind", ["i1", "u1", "<i2", ">i2", ">u4", "<i4", ">i8", "<u8"])
def test_arrays_of_any_integers_go_by_their_values(kind):
    limits = numpy.iinfo(kind)
    values = [limits.min, limits.max, 1, 2, limits.max - 1]
    wide = numpy.array(values, "u8" if "u" in kind else "i8")
    assert block_ed.distance(numpy.array(values, kind), wide) == 0
    assert block_ed.distance(numpy.array(values, kind)[::-2], wide[::2]) == 2
    assert block_ed.distance(numpy.array([], kind), wide) == 5


def test_numbers_of_any_size_are_equal_as_keys_are():
    same_hash = [5, 5 + (2**61 - 1), 5 + (2**31 - 1)]
    assert block_ed.distance(same_hash, same_hash[1:] + [5.0]) == 2
    assert block_ed.distance([True, 2**31, 2**70], [1, 2.0**31, 2.0**70]) == 0
    assert block_ed.distance(list(range(20_000)), list(range(3, 20_000))) == 3


def test_an_object_may_call_back_while_it_is_compared():
    class Word(str):
        __hash__ = lambda self: block_ed.distance(list(self), [])  # noqa: E731

    assert block_ed.distance([Word("ab"), Word("cd")], [Word("ab"), Word("ef")]) == 1


@pytest.mark.parametrize("options", [{}, {"threads": 1}, {"timeout": 60}])
def test_an_iterator_is_read_once_whichever_way_it_goes(options):
    a, b = "ab" * 2000, "ba" * 1000
    assert block_ed.distance(iter(a), iter(b), costs=(2, 3, 4), **options) == 6000
    assert block_ed.align(iter(a), iter(b), costs=(2, 3, 4), **options).distance == 6000
    assert block_ed.align(iter("abc"), iter("xbd"), max=1, **options) is None
    assert block_ed.align(iter("abc"), iter("xbd"), max=2, **options).cigar == "1X1=1X"


def test_only_a_proven_value_is_exact():
    rng = random.Random(1)
    a, b = ("".join(rng.choices("ACGT", k=500_000)) for _ in range(2))
    distance, report = block_ed.measure(a, b, approximate=True)
    assert not report.exact and report.bounds[0] < distance == report.bounds[1]
    tallies = block_ed.pairs([a, "kitten"], [b, "sitting"], approximate=True)
    assert [tally.exact for tally in tallies] == [False, True]
    assert block_ed.align("kitten", "sitting", approximate=True).report.exact


def test_a_tally_of_the_first_version_unpickles():
    stored = (
        b"cblock_ed._results\nTally\n)\x81](K\x03cblock_ed._results\nCounts\n)\x81"
        b"](K\x04K\x02K\x00K\x01ebG?\xe0\x00\x00\x00\x00\x00\x00eb."
    )
    tally = pickle.loads(stored)
    assert tally == block_ed.pairs(["kitten"], ["sitting"])[0] and not tally.exact


def test_a_ring_is_compared_in_its_best_rotation():
    assert block_ed.distance("abcdef", "dxfabc", circular=True, costs="indel") == 2
    found = block_ed.align("abcdef", "dxfabc", circular=True)
    assert (found.cigar, found.report.rotation) == ("4=1X1=", 3)
    assert block_ed.measure("ab", "ba")[1].rotation is None
    with pytest.raises(ValueError, match="circular"):
        block_ed.cdist(["ab"], ["ba"], circular=True)
