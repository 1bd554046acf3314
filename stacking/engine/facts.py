"""The phrases of a caption. A plain string is true of every panel; the others are true of one."""

from collections.abc import Iterable
from dataclasses import dataclass

from stacking.algorithms.dots import Stacks
from stacking.data.table import format_value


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


@dataclass(frozen=True)
class Beyond:
    """The count of a panel's strays. A trellis adds these up."""

    count: float
    noun: str = ""
    """What is counted, where that is not what the stacks count."""

    def __str__(self) -> str:
        noun = self.noun + "s" if self.noun and self.count != 1 else self.noun
        words = (count_text(self.count), noun, "beyond the frame")
        return " ".join(filter(None, words)) if self.count else ""


@dataclass(frozen=True)
class OutOfView:
    """The rows of a panel whose stacks the camera does not see. A trellis adds these up."""

    count: int

    def __str__(self) -> str:
        return f"{self.count:,} outside the view" if self.count else ""


Fact = str | PanelFact | StackCount | Beyond | OutOfView


def counted(number: int, noun: str, plural: str = "") -> str:
    """Such as "1 row" or "2,000 rows"."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def count_text(count: float) -> str:
    """A count, which weights may have made a fraction."""
    return f"{count:,.0f}" if count >= 1000 else format_value(round(float(count), 9))


def caption_of(facts: Iterable[Fact]) -> str:
    return "  ·  ".join(filter(None, map(str, facts)))
