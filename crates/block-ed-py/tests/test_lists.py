"""Nearest matches, similarity, and the keywords for units."""

import pickle
import random

import block_ed
import numpy
import pytest


def test_similarity_is_one_less_the_normalised_distance():
    assert block_ed.similarity("kitten", "sitting") == pytest.approx(4 / 7)
    assert block_ed.similarity("kitten", "sitting", costs="indel") == pytest.approx(8 / 13)
    assert block_ed.similarity("é😀", "e😀") == 0.5
    assert block_ed.similarity("", "") == block_ed.similarity([], []) == 1.0
    assert block_ed.distance("Ann", "Anne", normalize=True) == 0.25
    assert block_ed.cdist(["Ann"], ["Anne", "Bob"], normalize=True).tolist() == [[0.25, 1.0]]
    with pytest.raises(ValueError, match="uniform"):
        block_ed.similarity("a", "b", gap_open=1)


@pytest.mark.parametrize("costs", ["levenshtein", "indel", (2, 3, 4)])
@pytest.mark.parametrize("longest", [8, 70, 300])
def test_one_query_agrees_with_single_calls(costs, longest):
    rng = random.Random(longest)
    letters = ["abc", "abcé"]
    words = [
        "".join(rng.choices(letters[n % 9 == 1], k=rng.randrange(longest))) for n in range(200)
    ]
    for query in words[:4]:
        row = [block_ed.distance(query, word, costs=costs) for word in words]
        assert block_ed.cdist([query], words, costs=costs).tolist() == [row]
        capped = [min(distance, 4) for distance in row]
        assert block_ed.cdist([query], words, costs=costs, max=3).tolist() == [capped]
        best = sorted(range(len(words)), key=row.__getitem__)[:5]
        expected = [(words[at], row[at], at) for at in best]
        assert block_ed.nearest(query, words, limit=5, costs=costs) == expected


def test_nearest_gives_keys_and_passes_over_missing_values():
    assert block_ed.nearest("oat", {"x": None, "y": "oak", "z": "elm"}) == [("oak", 1, "y")]
    choices = [float("nan"), "OAT", "oak", "elm"]
    found = block_ed.nearest("oat", iter(choices), limit=None, max=1, ignore_case=True)
    assert found == [("OAT", 0, 1), ("oak", 1, 2)]
    assert block_ed.nearest("oat", []) == []
    assert block_ed.close_pairs([None, "anna"], ["bob", None, "anne"], max=1) == [(1, 2, 1)]


def test_a_type_that_cannot_hold_an_entry_is_refused():
    assert block_ed.cdist(["oak"], ["oat"], dtype=numpy.uint8).dtype == numpy.uint8
    assert block_ed.cdist(["a" * 300], [""], dtype="uint8", max=9).tolist() == [[10]]
    with pytest.raises(ValueError, match="cannot hold"):
        block_ed.cdist(["a" * 300], [""], dtype=numpy.uint8)


def test_a_word_error_rate_takes_one_call():
    said, heard = ["The cat , sat down", "Yes"], ["the cat sat dawn.", "yes"]
    tallies = block_ed.pairs(said, heard, unit="word", ignore_case=True, mask="[[:punct:]]")
    assert [tally.error_rate for tally in tallies] == [0.25, 0]
    assert pickle.loads(pickle.dumps(tallies)).total.error_rate == 0.2
    assert block_ed.pairs([], []).total.distance == 0


def test_units_hold_for_every_kind_of_string():
    text = block_ed.compress("One two\r\nthree")
    assert block_ed.distance(text, b"one two three", unit="word", ignore_case=True) == 0
    assert block_ed.distance(["One", "!"], "one", unit="word", ignore_case=True, mask="!") == 0
    assert block_ed.distance("a\r\nb\n", "a\nb", unit="line") == 0
    assert block_ed.distance("é", "e", unit="byte") == 2
    assert [hit.start for hit in block_ed.search("TWO", "one two", ignore_case=True)] == [4]
    with pytest.raises(ValueError, match="word"):
        block_ed.distance("a", "b", mask="a")


def test_an_alignment_prints_as_a_view():
    assert str(block_ed.align("oak", "oat")) == "A 0 oak\n    ||*\nB 0 oat"
    by_words = block_ed.align("The red door", "the blue door", unit="word", ignore_case=True)
    assert str(by_words) == "The [-red-] {+blue+} door"
    assert str(block_ed.align([1, 2], [1, 3])) == "1 [-2-] {+3+}"
    assert str(block_ed.align(iter("ab"), iter("b"))) == "<block_ed.Alignment at 1>"


def test_other_costs_fill_in_a_matrix():
    costs = {("0", "O"): 0.25, ("0", "0"): 0, ("O", "0"): 0.25, ("O", "O"): 0}
    assert block_ed.distance("B00K", "BOOKS", costs=costs, other_costs="levenshtein") == 1.5


def test_a_diff_takes_the_options_of_the_command():
    a, b = "10:00:01 got 3\n", "11:30:00 got 5\n"
    assert block_ed.diff(a, b, mask_common=True, word_diff=True).endswith("got [-3-]{+5+}\n")
    assert block_ed.diff(a, b, ignore_matching_lines=r"got \d") == ""


def test_a_wide_table_is_filled_in_parts():
    rng = random.Random(3)
    words = ["".join(rng.choices("abc", k=rng.randrange(12))) for _ in range(9001)]
    rows = [block_ed.cdist([query], words)[0].tolist() for query in words[:20]]
    assert block_ed.cdist(words[:20], words).tolist() == rows
