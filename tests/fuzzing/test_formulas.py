"""Any text is a formula or a DataError, and little text cannot ask for much work."""

import pytest
from mutations import generators, mutated

from stacking.errors import DataError
from stacking.stats.formula import parse

SOUND = ["log(y) ~ block + a * b - 1", "`y 1` ~ (a + b + c)^2 %in% C(d) / e:f"]
PIECES = [*"~+-*:/()^`'\"01 .é²٣\0", "%in%", "^99", "a", "(a+b+c+d)", "1e999"]


def test_any_text_gives_a_formula_that_reads_back_or_a_refusal():
    parsed = 0
    for rng in generators(2000):
        try:
            formula = parse(mutated(rng.choice(SOUND), PIECES, rng))
        except DataError:
            continue
        parsed += 1
        if not any("`" in each.column for each in [formula.response, *formula.variables]):
            written = " + ".join(["1", *(":".join(map(str, term)) for term in formula.terms)])
            again = parse(f"{formula.response} ~ {written}")
            assert list(map(set, again.terms)) == list(map(set, formula.terms))
    assert parsed > 100


@pytest.mark.parametrize(
    ("right", "cause"),
    [
        (":".join(["(a+b+c+d+e+f+g+h+i)^9"] * 100), "too many terms"),
        ("a + " * 100_000 + "a", "names and signs"),
        ("(" * 1000, "nested"),
        ("*".join("abcdefghijkl"), "512 terms"),
    ],
    ids=["crossed", "long", "deep", "wide"],
)
def test_work_is_bounded(right, cause):
    with pytest.raises(DataError, match=cause):
        parse(f"y ~ {right}")
