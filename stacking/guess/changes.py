"""A plot's spec after a change of keywords, with columns for whatever that leaves open."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import pandas as pd

from stacking.engine.options import Spec
from stacking.guess.locations import with_location
from stacking.guess.roles import Roles, columns_for, roles_of
from stacking.guess.sample import Sample
from stacking.kinds import kind_named

_OF_PLACES = {"lon", "lat", "region", "crs"}


def respecified(
    frame: pd.DataFrame, spec: Spec, used: Sequence[Hashable], keywords: Mapping[str, Any]
) -> Spec:
    """`spec.changed`, where `kind` may be among the keywords.

    A new kind keeps the common options that are `carried`. Columns that it needs and is not given
    come from those in use.
    """
    keywords = dict(keywords)
    kind = kind_named(keywords.pop("kind")) if "kind" in keywords else spec.kind
    if kind is spec.kind:
        changed = spec.changed(**keywords)
        return with_location(frame, changed) if _OF_PLACES & keywords.keys() else changed
    kept = {
        name: spec.values[name]
        for name, option in spec.kind.options.items()
        if option.carried and name not in spec.kind.own
    }
    plotted = [name for name in used if name not in (spec.color, spec.weight)]
    taken = [keywords.get(role) for role in ("x", "y", "by")]
    sample = Sample(frame)
    roles = roles_of(sample)
    measures, factors = (
        [name for name in sorted(names, key=[*plotted, *names].index) if name not in taken]
        for names in (roles.measures, roles.factors)
    )
    columns = columns_for(kind, sample, Roles(measures, factors))
    return with_location(frame, Spec.of(kind, **kept, **columns).changed(**keywords))
