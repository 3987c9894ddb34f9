"""Errors, signals, threads, processes, and the manual."""

import ast
import doctest
import multiprocessing
import os
import pickle
import signal
import threading
from fractions import Fraction
from pathlib import Path

import block_ed
import numpy
import pytest

PACKAGE = Path(__file__).parents[1]


def endless(**options):
    """It takes hours, so a test that waits for it fails by the timeout's own exception."""
    a, b = (block_ed.grammar(f'S -> "{unit}"^1000000') for unit in ("abc", "acb"))
    return block_ed.distance(a, b, **{"engine": "reference", "timeout": 30, **options})


@pytest.mark.parametrize(
    ("error", "words", "a", "options"),
    [
        (TypeError, "not iterable", 5, {}),
        (TypeError, "not iterable", None, {}),
        (TypeError, "unhashable", [[1]], {}),
        (TypeError, "not a sequence", {1}, {}),
        (TypeError, "one unit", b"\xff", {}),
        (ValueError, "one dimension", numpy.zeros((2, 2), int), {}),
        (TypeError, "unexpected keyword", "a", {"cost": 1}),
        (TypeError, "not a number", "a", {"costs": (1, "x", 1)}),
        (TypeError, "threads", "a", {"threads": "2"}),
        (ValueError, "threads", "a", {"threads": -1}),
        (ValueError, "timeout", "a", {"timeout": float("nan")}),
        (ValueError, "not negative", "a", {"costs": (1, -1, 1)}),
        (ValueError, "not negative", "a", {"gap_open": float("nan")}),
        (ValueError, "maximum", "a", {"max": -1}),
        (ValueError, "insert, delete, replace", "a", {"costs": (1, 1)}),
        (ValueError, "needs scores", "a", {"local": True}),
        (ValueError, "no column", "a", {"costs": {("a", "a"): 0}, "gap": 1}),
        (ValueError, "not an end", "a", {"free_ends": "c"}),
    ],
)
def test_bad_arguments(error, words, a, options):
    for call in (block_ed.distance, block_ed.align):
        with pytest.raises(error, match=words):
            call(a, "é", **options)


def test_budgets_carry_their_bounds():
    with pytest.raises(block_ed.TimeLimitError) as caught:
        endless(timeout=0.2)
    lower, upper = pickle.loads(pickle.dumps(caught.value)).bounds
    assert 0 <= lower <= upper <= 3_000_000
    with pytest.raises(block_ed.MemoryLimitError, match="memory limit"):
        endless(memory=1 << 20)


def test_another_thread_runs_and_its_signal_stops_the_call(ctrl_c):
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        endless()


@pytest.mark.parametrize("call", [block_ed.cdist, block_ed.pairs, block_ed.close_pairs])
def test_a_signal_stops_a_call_on_lists(call, rng, ctrl_c):
    a, b = ([rng.randbytes(1_500_000).hex() for _ in range(4)] for _ in range(2))
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        call(a, b)


def test_long_strings_are_watched_under_a_small_maximum():
    def stop(phase, share):
        raise StopIteration

    with pytest.raises(StopIteration):
        block_ed.nearest("ab", ["é" * 50_000] * 20_000, max=1, progress=stop)


def test_progress_is_told_and_may_stop_the_call():
    def watch(phase, share):
        if phase == "fill" and share > 0:
            raise StopIteration

    with pytest.raises(StopIteration):
        endless(progress=watch)


def test_calls_work_after_a_fork(rng, mutate):
    a = "".join(rng.choices("ACGT", k=90_000))
    pairs = [
        (block_ed.compress(a), mutate(a, 0.2)),
        ("kitten" * 40, block_ed.compress("sitting" * 40)),
    ]
    here = [block_ed.distance(*pair) for pair in pairs]
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.starmap_async(block_ed.distance, pairs).get(60) == here
        assert [
            found.distance for found in pool.starmap_async(block_ed.align, pairs).get(60)
        ] == here


@pytest.mark.parametrize(
    ("a", "b", "options"),
    [
        ("", "", {}),
        ("kitten", "sitting", {}),
        ("kitten" * 999, "sitting" * 999, {}),
        ("abc", "xbc", {"costs": (Fraction(1, 2), Fraction(1, 2), Fraction(3))}),
        ("abc", "xbcd", {"costs": (0.1, 0.2, 0.7)}),
        ("abc", "xbcd", {"costs": (2**0.5, 3**0.5, 5**0.5)}),
        ("xxabyy", "zab", {"scores": (2, -1), "gap": 2, "local": True}),
    ],
)
def test_results_pickle(a, b, options):
    def view(result, *names):
        return [repr(getattr(result, name)) for name in ("distance", *names)]

    for call, names in (
        (block_ed.align, ("cigar", "ranges", "counts", "report")),
        (block_ed.plot, ("svg",)),
    ):
        result = call(a, b, **options)
        assert view(pickle.loads(pickle.dumps(result)), *names) == view(result, *names)


def test_a_damaged_pickle_is_refused():
    pickled = pickle.dumps(block_ed.align("kitten", "sitting"))
    with pytest.raises(ValueError, match="damaged"):
        pickle.loads(pickled.replace(b"1X3=", b"1X3?"))


def test_the_stubs_name_what_there_is():
    stubs = ast.parse(Path(block_ed.__file__).with_name("_native.pyi").read_text())
    public = lambda names: {name for name in names if not name.startswith("_")}  # noqa: E731
    named = lambda body: public(node.name for node in body if hasattr(node, "name"))  # noqa: E731
    assert named(stubs.body) == public(dir(block_ed._native))
    for node in stubs.body:
        if isinstance(node, ast.ClassDef) and not node.name.startswith("_"):
            assert named(node.body) == public(dir(getattr(block_ed, node.name)))
    assert all(getattr(block_ed, name).__doc__ for name in block_ed.__all__)


@pytest.mark.parametrize("page", ["../../docs/python.md", "../../README.md", "README.md"])
def test_the_manual(page, monkeypatch):
    monkeypatch.chdir(PACKAGE.parent / "block-ed-cli" / "samples")
    text = (PACKAGE / page).read_text().replace("```", "\n")
    result = doctest.DocTestRunner().run(
        doctest.DocTestParser().get_doctest(text, {}, page, page, 0)
    )
    assert result.attempted > 1 and not result.failed


def test_the_timeout_covers_the_counting_of_symbols():
    """The clash of units would show only once every symbol is counted."""
    with pytest.raises(block_ed.TimeLimitError):
        block_ed.distance("é" * 100_000, b"\xff", timeout=0)
