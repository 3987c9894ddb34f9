import random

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
