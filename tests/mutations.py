"""Seeded damage to valid input. Set FUZZ_TIMES=100 for a long search."""

import os
import random

TIMES = int(os.environ.get("FUZZ_TIMES", "1"))


def generators(count):
    return map(random.Random, range(count * TIMES))


def mutated(text, pieces, rng):
    for _ in range(rng.choice([1, 1, 2, 4])):
        start = rng.randint(0, len(text))
        stop = start + rng.choice([0, 0, 1, 1, 3])
        text = text[:start] + rng.choice(["", *pieces]) * rng.choice([1, 1, 1, 2, 25]) + text[stop:]
    return text
