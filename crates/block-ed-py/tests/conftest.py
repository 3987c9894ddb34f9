import random
import signal

import pytest


@pytest.fixture
def rng():
    return random.Random(1)


@pytest.fixture
def mutate(rng):
    def mutated(text, rate, letters="ACGT"):
        edit = lambda: "".join(rng.choices(letters, k=rng.randrange(3)))  # noqa: E731
        return "".join(c if rng.random() > rate else edit() for c in text)

    return mutated


@pytest.fixture
def ctrl_c():
    """A shell's background job starts with this signal ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)
