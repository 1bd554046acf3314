"""What a user has asked of one plot."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Self

from stacking.engine.options.kind import Kind
from stacking.engine.options.option import Effect
from stacking.errors import DataError, suggest

if TYPE_CHECKING:
    from stacking.scene.sight import Sight

_OUR_WORD = {
    "alpha": "opacity",
    "facet": "given",
    "hue": "color",
    "cmap": "ramp",
    "palette": "colors",
}
"""Other libraries' keywords, so that the hint can name ours."""

FIRST_RELEASE: Mapping[str, Any] = {"release": "0.1.0"}
"""Stands for what the defaults came to in a view of version 1, which did not record that."""
IN_VIEW = " in view"
"""Ends the name under which a choice is recorded, if it was made for one sight."""


@dataclass(frozen=True)
class Spec:
    """A kind, and a checked value for each of its options, which are read as attributes."""

    kind: Kind
    values: Mapping[str, Any]
    recorded: Mapping[str, Any] = field(default_factory=dict)
    """From a saved view: what the options that were left to the plot came to when it was saved.
    It holds until an option changes what is stacked."""
    sight: "Sight | None" = None
    """What the camera saw when the plot was last stacked to suit it, if it was zoomed in."""

    @classmethod
    def of(cls, kind: Kind, /, **keywords: Any) -> Self:
        defaults = {name: option.default for name, option in kind.options.items()}
        return cls(kind, defaults).changed(**keywords)

    def __getattr__(self, name: str) -> Any:
        try:
            return self.__dict__["values"][name]
        except KeyError:
            raise AttributeError(f"This kind of plot has no option {name!r}.") from None

    def get(self, name: str) -> Any:
        """The value of an option that only some kinds have, or else None."""
        return self.values.get(name)

    def changed(self, /, **keywords: Any) -> Self:
        """The spec with new values, and with defaults for the options that those displace."""
        options = self.kind.options
        for name in keywords:
            if name not in options:
                hint = suggest(_OUR_WORD.get(name, name), options, "keywords")
                raise TypeError(f'{self.kind.name} has no keyword "{name}". {hint}')
        given = {name: options[name].values.check(name, value) for name, value in keywords.items()}
        displaced: list[str] = []
        for name, value in given.items():
            displaced += options[name].resets
            if value is not None:
                displaced += options[name].replaces
            if not _same(value, self.values[name]):
                displaced += options[name].invalidates
        defaults = {name: options[name].default for name in displaced if name in options}
        implied = self.kind.implied(self, given) if self.kind.implied else {}
        restacks = any(
            options[name].effect != "drawing" and not _same(value, self.values[name])
            for name, value in given.items()
            if name != "page"
        )
        values = {**self.values, **defaults, **implied, **given}
        spec = type(self)(self.kind, values, {} if restacks else self.recorded, self.sight)
        spec._check_rivals(given)
        return spec

    def seen(self, sight: "Sight | None") -> Self:
        """The spec for another sight. What a view recorded of the last one no longer holds."""
        if sight == self.sight:
            return self
        recorded = {key: value for key, value in self.recorded.items() if not key.endswith(IN_VIEW)}
        return type(self)(self.kind, self.values, recorded, sight)

    def is_default(self, name: str) -> bool:
        return _same(self.values[name], self.kind.options[name].default)

    def given_values(self) -> dict[str, Any]:
        """The options that are not at their defaults."""
        return {name: value for name, value in self.values.items() if not self.is_default(name)}

    def limited_to(self, *effects: Effect) -> Self:
        """The spec with defaults for every option whose effect is not one of these."""
        values = {
            name: self.values[name] if option.effect in effects else option.default
            for name, option in self.kind.options.items()
        }
        return type(self)(self.kind, values, self.recorded)

    def idle(self, names: Iterable[str], unused: Iterable[str] = ()) -> list[str]:
        """A sentence for each of some options that has been given, but can have no effect.

        `unused` are those that the kind found no use for, in the form of it that was drawn.
        """
        sentences = []
        for name in names:
            if name not in self.values or self.is_default(name):
                continue
            needs = [other for other in self.kind.options[name].needs if other in self.values]
            if name in self.kind.ignored:
                sentences.append(f"{name} has no effect on a {self.kind.name} plot.")
            elif name in unused:
                sentences.append(f"{name} has no effect on this form of {self.kind.name} plot.")
            elif needs and all(map(self.is_default, needs)):
                sentences.append(f"{name} has no effect without {' or '.join(needs)}.")
        return sentences

    def _check_rivals(self, given: Mapping[str, Any]) -> None:
        for name, value in given.items():
            for rival in self.kind.options[name].replaces if value is not None else ():
                if given.get(rival) is not None:
                    pair = [each for each in self.values if each in (name, rival)]
                    raise DataError(f"Give {pair[-1]} or {pair[0]}, not both.")


def _same(one: Any, other: Any) -> bool:
    """Values whose comparison is not a plain truth, such as arrays, count as different."""
    try:
        return one is other or (one == other) is True
    except (TypeError, ValueError):
        return False
