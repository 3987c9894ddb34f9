"""Each argument is taken at its meaning, whatever holds it."""

import array
import collections
import ctypes
import io
import itertools
import mmap
import os
import signal
import threading
import time
import types

import block_ed
import numpy
import pandas
import pytest
from Bio.Seq import MutableSeq, Seq
from Bio.SeqRecord import SeqRecord
from rapidfuzz.distance import Levenshtein


def mapped(text):
    memory = mmap.mmap(-1, len(text))
    memory.write(text.encode())
    return memory


WHOLE = [
    str,
    numpy.str_,
    collections.UserString,
    Seq,
    MutableSeq,
    lambda text: SeqRecord(Seq(text)),
    str.encode,
    mapped,
    lambda text: bytearray(text.encode()),
    lambda text: memoryview(text.encode()),
    lambda text: memoryview("".join(c + "." for c in text).encode())[::2],
    lambda text: array.array("B", text.encode()),
    lambda text: ctypes.create_string_buffer(text.encode(), len(text)),
    lambda text: numpy.array(list(text), "S1"),
]
FORMS = [
    *WHOLE,
    list,
    tuple,
    iter,
    collections.deque,
    lambda text: numpy.array(list(text)),
    lambda text: pandas.Series(list(text), index=range(9, 9 + len(text))),
    block_ed.compress,
    lambda text: block_ed.compress(text.encode()),
]
MATRIX = {(a, b): 0 if a == b else 3 for a in "ACGT" for b in "ACGT"}


@pytest.mark.parametrize(
    ("options", "want"), [({}, 2), ({"costs": MATRIX, "gap": 2}, 5), ({"iupac": True}, 2)]
)
def test_the_same_text_in_any_container(options, want):
    for first, second in itertools.product(FORMS, repeat=2):
        assert block_ed.distance(first("ACGTA"), second("AGTT"), **options) == want
        assert block_ed.pairs([first("ACGTA")], [second("AGTT")], **options)[0].distance == want
        hits = block_ed.search(first("AACG"), second("TTCGTTA"), both_strands=True, **options)
        assert [(hit.distance, hit.start, hit.is_reverse) for hit in hits] == [(0, 2, True)]
    lists = ([form(text) for form in FORMS] for text in ("ACGTA", "AGTT"))
    assert (block_ed.cdist(*lists, **options) == want).all()


def test_any_container_of_text_is_compressed_and_diffed_as_text():
    for form in WHOLE:
        assert block_ed.compress(form("ACGT"))[:] in ("ACGT", b"ACGT")
        assert block_ed.diff(form("A\n"), "C\n") == block_ed.diff("A\n", "C\n")


def test_a_byte_is_its_character_and_its_number():
    octets = numpy.frombuffer(b"abc", numpy.uint8)
    for other in ("abc", list("abc"), [97, 98, 99], [b"a", b"b", b"c"], octets.astype(int)):
        assert block_ed.distance(b"abc", other) == block_ed.distance(other, octets) == 0
    assert block_ed.distance(["a"], [97]) == 1
    assert block_ed.distance(b"\xff", [255]) == 0
    assert block_ed.distance(b"\xff", ["A"], costs={(b"\xff", b"A"): 3}, gap=9) == 3
    with pytest.raises(TypeError, match="'a' or for 97"):
        block_ed.distance(b"a", ["a", 97])
    with pytest.raises(TypeError, match="one unit"):
        block_ed.distance("é".encode(), ["é"])


@pytest.mark.parametrize("options", [{}, {"max": 1}, {"costs": (2, 3, 4)}, {"costs": (1, 1, 0.5)}])
def test_an_entry_of_cdist_is_the_distance_of_its_strings(rng, options):
    plain = ["abc", b"abd", list("abc"), [97, 98, 99], [], ("ab", "c"), numpy.array([97, 99])]
    tokens = [block_ed.compress(["1", "2"]), [1, 2], ["1", "2"], [1.0, 2.0]]
    over = options.get("max", 0) + 1
    for pool in (plain, tokens):
        for _ in range(60):
            rows, columns = (rng.choices(pool, k=rng.randrange(1, 6)) for _ in range(2))
            want = [[block_ed.distance(a, b, **options) for b in columns] for a in rows]
            want = [[over if entry is None else entry for entry in row] for row in want]
            assert block_ed.cdist(rows, columns, **options).tolist() == want
    table = block_ed.cdist(["é", b"\xff"], ["a"])
    assert (table.tolist(), table.dtype) == ([[1], [1]], numpy.int32)


LIST_CALLS = [
    ("queries", lambda strings: block_ed.cdist(strings, ["a"])),
    ("choices", lambda strings: block_ed.cdist(["a"], strings)),
    ("strings", lambda strings: block_ed.close_pairs(strings, max=1)),
    ("others", lambda strings: block_ed.close_pairs(["a"], strings, max=1)),
    ("a", lambda strings: block_ed.pairs(strings, ["a"])),
    ("b", lambda strings: block_ed.pairs(["a"], strings)),
    ("patterns", lambda strings: block_ed.search_all(strings, ["a"])),
    ("texts", lambda strings: block_ed.search_all(["a"], strings)),
]


@pytest.mark.parametrize(
    "holder",
    [
        {"a": "x"},
        {"a"},
        frozenset("a"),
        collections.UserDict(a="x"),
        collections.ChainMap({"a": "x"}),
        types.MappingProxyType({"a": "x"}),
        pandas.DataFrame({"a": ["x"]}),
    ],
)
def test_a_mapping_a_set_or_a_table_is_no_sequence(holder):
    pair_calls = (block_ed.distance, block_ed.align, block_ed.measure, block_ed.plot)
    for call in (*pair_calls, block_ed.search, block_ed.diff):
        for arguments in ((holder, "a"), (b"a", holder)):
            with pytest.raises(TypeError, match="not a sequence"):
                call(*arguments)
    for call in (block_ed.compress, block_ed.compress("a").__contains__):
        with pytest.raises(TypeError, match="not a sequence"):
            call(holder)
    for name, call in LIST_CALLS:
        with pytest.raises(TypeError, match=f"^{name} is a .* not a sequence"):
            call(holder)
        with pytest.raises(TypeError, match=f"^item 0 of {name} is a .* not a sequence"):
            call([holder])


def test_lists_of_strings_in_any_container():
    names = {"oak": "oak", "ash": "ash"}
    for strings in (names.keys(), names.values(), pandas.Series(names), numpy.array(list(names))):
        assert block_ed.cdist(strings, ["oat"]).tolist() == [[1], [3]]
    for form in (*WHOLE[:-1], block_ed.compress):
        with pytest.raises(TypeError, match="not one string"):
            block_ed.cdist(form("ACGT"), ["A"])


@pytest.mark.parametrize(
    "missing", [None, float("nan"), numpy.float32("nan"), pandas.NA, pandas.NaT]
)
def test_a_missing_value_is_named_by_its_index(missing):
    for name, call in LIST_CALLS[:2] + LIST_CALLS[4:]:
        for holder in (list, lambda items: pandas.Series(items, dtype=object)):
            with pytest.raises(TypeError, match=f"item 7 of {name} is a missing value"):
                call(holder(["oak"] * 7 + [missing]))
        with pytest.raises(TypeError, match=f"item 1 of {name} must be a string, not int"):
            call(["oak", 5])


def test_a_data_frame_of_costs_is_read_by_rows():
    def frame(text):
        return pandas.read_csv(io.StringIO(text), index_col=0)

    costs = frame(",A,C,-\nA,0,1,7\nC,5,0,8\n-,9,6,\n")
    found = [block_ed.distance(*pair, costs=costs) for pair in ("AC", "CA", ("A", ""), ("", "A"))]
    assert found == [1, 5, 7, 9]
    assert block_ed.distance("A", "G", scores=frame(",C,G\nA,1,2\n"), gap=9) == 2
    with pytest.raises(ValueError, match="two entries"):
        block_ed.distance("A", "A", costs=frame(",A\nA,0\nA,1\n"), gap=1)
    with pytest.raises(TypeError, match='row "0", column "name"'):
        block_ed.distance("A", "A", costs=pandas.DataFrame({"name": ["A"], "A": [0]}), gap=1)
    with pytest.raises(ValueError, match="leave out gap"):
        block_ed.distance("A", "C", costs=costs, gap=1)


def test_in_looks_for_a_substring(rng, tmp_path):
    for _ in range(300):
        whole = "".join(rng.choices("abé", k=rng.choice([0, 1, 9, 200])))
        start = rng.randrange(len(whole) + 1)
        part = whole[start : start + rng.choice([0, 1, 2, 5, 90])] + rng.choice(["", "a", "x"])
        assert (part in block_ed.compress(whole)) == (part in whole)
        assert (part.encode() in block_ed.compress(whole.encode())) == (part in whole)
    giant = block_ed.grammar('S -> "ab"^1000000000000 "c"')
    parts = ("ba", "abc", b"bab", Seq("bc"), block_ed.compress("ba"), "aa", "cb")
    assert [part in giant for part in parts] == [True] * 5 + [False] * 2
    words, numbers = block_ed.compress("to be or".split()), block_ed.compress([4, 5, 6])
    parts = ("be", ["be", "or"], "b", ["to", "or"])
    assert [part in words for part in parts] == [True, True, False, False]
    assert [part in numbers for part in (5, [5, 6], 7, [4, 6])] == [True, True, False, False]
    assert " " in block_ed.compress("a b") and "U" not in block_ed.compress("ACGT")
    assert 97 in block_ed.compress(b"cat")
    (tmp_path / "note").write_text("Hello")
    shown = block_ed.read(tmp_path / "note", ignore_case=True)
    assert "He" in shown and "he" not in shown


def test_long_arrays_are_numbered_in_chunks():
    a = numpy.arange(200_000) % 1000
    b = numpy.delete(a, [5, 65_536, 199_999])
    assert block_ed.distance(a, b) == Levenshtein.distance(a.tolist(), b.tolist(), score_cutoff=9)


ENDLESS = [
    lambda **options: block_ed.distance(itertools.repeat(1), [1], **options),
    lambda **options: block_ed.align(itertools.repeat("A"), "A", costs=MATRIX, gap=1, **options),
    lambda **options: block_ed.search(block_ed.compress("a"), itertools.repeat("a"), **options),
    lambda **options: block_ed.cdist(itertools.repeat("a"), ["a"], **options),
    lambda **options: block_ed.pairs([itertools.repeat("a")], ["a"], **options),
    lambda **options: block_ed.search_all(["a"], itertools.repeat("a"), **options),
    lambda **options: block_ed.distance(*[numpy.broadcast_to(7, 1 << 28)] * 2, **options),
]


@pytest.mark.parametrize("call", ENDLESS)
def test_the_timeout_and_ctrl_c_cover_the_numbering(call, ctrl_c):
    with pytest.raises(block_ed.TimeLimitError, match="while the strings were read"):
        call(timeout=0.05)
    threading.Timer(0.05, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        call(timeout=10)


def test_the_time_of_the_numbering_is_taken_off_the_timeout():
    def slowly():
        time.sleep(0.3)
        yield from "kitten"

    with pytest.raises(block_ed.TimeLimitError):
        block_ed.distance(slowly(), "sitting", timeout=0.2, engine="reference")
