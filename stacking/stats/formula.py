"""Model formulas in Wilkinson and Rogers' notation. The text is parsed and never run.

From loosest to tightest the operators are `+ -`, `* /`, `%in%`, `:` and `^`, as in R.
"""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple, NoReturn

import numpy as np

from stacking.errors import DataError

TRANSFORMS: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "log": np.log,
    "log2": np.log2,
    "log10": np.log10,
    "log1p": np.log1p,
    "sqrt": np.sqrt,
    "square": np.square,
    "reciprocal": np.reciprocal,
    "exp": np.exp,
    "abs": np.abs,
}
AS_FACTOR = ("factor", "C")

_MOST_TERMS = 512
_MOST_CROSSINGS = 300_000
_MOST_TOKENS = 4000
_DEEPEST = 30
_NAME = r"[^\W\d][\w.]*"
_TOKEN = re.compile(
    rf"""(?P<name>{_NAME})|(?P<quoted>`[^`]+`|"[^"]+"|'[^']+')|(?P<number>[0-9]+)"""
    r"|(?P<sign>%in%|[~+\-*:/()^])|(?P<other>\S)"
)


class Variable(NamedTuple):
    """A column, perhaps inside one of the named functions."""

    column: str
    function: str = ""

    def __str__(self) -> str:
        name = self.column if re.fullmatch(_NAME, self.column) else f"`{self.column}`"
        return f"{self.function}({name})" if self.function else name


Term = tuple[Variable, ...]
_Terms = list[frozenset[Variable]]


@dataclass(frozen=True)
class Formula:
    """`terms` are in the order fitted: by degree, and then as written."""

    response: Variable
    terms: tuple[Term, ...]
    intercept: bool = True

    @property
    def variables(self) -> list[Variable]:
        return list(dict.fromkeys(variable for term in self.terms for variable in term))


def parse(text: str) -> Formula:
    if not isinstance(text, str):
        raise DataError(f'The formula must be text such as "y ~ a * b", not {text!r}.')
    return _FormulaParser(text).formula()


class _FormulaParser:
    def __init__(self, text: str) -> None:
        self._tokens = list(islice(_TOKEN.finditer(text), _MOST_TOKENS + 1))
        if len(self._tokens) > _MOST_TOKENS:
            raise DataError(f"formula: it has more than {_MOST_TOKENS:,} names and signs.")
        self._at = self._depth = self._crossings = 0
        self._seen: list[Variable] = []
        self._intercept = True

    def formula(self) -> Formula:
        response = self._variable()
        self._expect("~", '"~" after the response, as in "y ~ a * b"')
        terms = sorted(self._sum(), key=len)
        if self._at < len(self._tokens):
            self._fail("an operator")
        if any(response in term for term in terms):
            raise DataError(f'formula: the response "{response}" is also on the right.')
        ordered = tuple(tuple(sorted(term, key=self._seen.index)) for term in terms)
        return Formula(response, ordered, self._intercept)

    def _sum(self) -> _Terms:
        terms: _Terms = []
        sign = self._take("+", "-") or "+"
        while sign:
            if constant := self._take("0", "1"):
                self._intercept = (constant == "1") == (sign == "+")
            elif sign == "+":
                terms = _distinct(terms + self._product())
            else:
                dropped = set(self._product())
                terms = [term for term in terms if term not in dropped]
            sign = self._take("+", "-")
        return terms

    def _product(self) -> _Terms:
        terms = self._within()
        while sign := self._take("*", "/"):
            right = self._within()
            added = right + self._crossed(terms, right) if sign == "*" else _nested(right, terms)
            terms = _distinct(terms + added)
        return terms

    def _within(self) -> _Terms:
        terms = self._interaction()
        while self._take("%in%"):
            terms = _nested(terms, self._interaction())
        return terms

    def _interaction(self) -> _Terms:
        terms = self._power()
        while self._take(":"):
            terms = self._crossed(terms, self._power())
        return terms

    def _power(self) -> _Terms:
        terms = base = self._group()
        if self._take("^"):
            if self._kind() != "number" or not 0 < float(self._tokens[self._at][0]) < 100:
                self._fail('a whole number from 1 to 99 after "^"')
            for _ in range(min(int(float(self._next())), len(base)) - 1):
                terms = self._crossed(base, terms)
        return terms

    def _group(self) -> _Terms:
        if not self._take("("):
            return [frozenset([self._variable()])]
        self._depth += 1
        if self._depth > _DEEPEST:
            raise DataError(f"formula: brackets are nested more than {_DEEPEST} deep.")
        terms = self._sum()
        self._expect(")", '")"')
        self._depth -= 1
        return terms

    def _crossed(self, left: _Terms, right: _Terms) -> _Terms:
        self._crossings += len(left) * len(right)
        if self._crossings > _MOST_CROSSINGS:
            raise DataError("formula: it crosses too many terms. Write it more simply.")
        return _distinct(a | b for a in left for b in right)

    def _variable(self) -> Variable:
        variable = Variable(self._name())
        if self._take("("):
            known = (*AS_FACTOR, *TRANSFORMS)
            if variable.column not in known:
                raise DataError(
                    f'formula: there is no function "{variable.column}". '
                    f"The functions are {', '.join(known)}."
                )
            variable = Variable(self._name(), variable.column)
            self._expect(")", '")", since a function takes just one column')
        self._seen.append(variable)
        return variable

    def _name(self) -> str:
        kind = self._kind()
        if kind not in ("name", "quoted"):
            self._fail("the name of a column (quote one that has spaces or signs)")
        return self._next()[1:-1] if kind == "quoted" else self._next()

    def _kind(self) -> str | None:
        return self._tokens[self._at].lastgroup if self._at < len(self._tokens) else None

    def _next(self) -> str:
        self._at += 1
        return self._tokens[self._at - 1][0]

    def _take(self, *wanted: str) -> str:
        return self._next() if self._kind() and self._tokens[self._at][0] in wanted else ""

    def _expect(self, token: str, wanted: str) -> None:
        if not self._take(token):
            self._fail(wanted)

    def _fail(self, wanted: str) -> NoReturn:
        found = "the text ends"
        if self._kind():
            token = self._tokens[self._at]
            found = f'found "{token[0]}" at character {token.start() + 1}'
        raise DataError(f"formula: expected {wanted}, but {found}.")


def _nested(inner: _Terms, outer: _Terms) -> _Terms:
    whole = frozenset[Variable]().union(*outer)
    return _distinct(term | whole for term in inner)


def _distinct(terms: Iterable[frozenset[Variable]]) -> _Terms:
    distinct = list(dict.fromkeys(terms))
    if len(distinct) > _MOST_TERMS:
        raise DataError(f"formula: it expands to more than {_MOST_TERMS} terms.")
    return distinct
