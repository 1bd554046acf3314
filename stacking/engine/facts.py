"""The phrases of a caption. A plain string is true of every panel; these two are true of one."""

from collections.abc import Iterable
from dataclasses import dataclass

from stacking.algorithms.dots import Stacks


@dataclass(frozen=True)
class PanelFact:
    """A phrase that counts things in one panel, which a trellis therefore leaves out."""

    text: str

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class StackCount:
    """How many stacks a panel has, and how they were made. A trellis adds these up."""

    number: int
    methods: frozenset[str]

    @classmethod
    def of(cls, *stackings: Stacks) -> "StackCount":
        number = sum(len(stacks.counts) for stacks in stackings)
        return cls(number, frozenset(stacks.method for stacks in stackings))

    def __str__(self) -> str:
        return f"{counted(self.number, 'stack')} ({', '.join(sorted(self.methods))})"


Fact = str | PanelFact | StackCount


def counted(number: int, noun: str, plural: str = "") -> str:
    """Such as "1 row" or "2,000 rows"."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def caption_of(facts: Iterable[Fact]) -> str:
    return "  ·  ".join(filter(None, map(str, facts)))
