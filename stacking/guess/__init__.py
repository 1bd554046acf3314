"""What a plot should show, where the user has not spelled that out.

`locations` and `regions` find where a table's rows are, `roles` tells measures from classes and
ids, `first` makes a first plot of those, and `changes` carries columns over to another kind.
All of them look only at a `sample` of the rows. What they decide goes into the spec as ordinary
keywords, so a saved view or a copied call does not depend on any guess.
"""

from stacking.guess.changes import respecified
from stacking.guess.first import first_spec
from stacking.guess.locations import location_of, with_location

__all__ = ["first_spec", "location_of", "respecified", "with_location"]
