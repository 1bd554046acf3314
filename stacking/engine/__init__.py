"""What every plot kind is built with, and built into.

    table + Spec -> Source -> (the kind) -> Chart -> Model -> (a selection) -> Display -> Scene

`options` declares what users may ask. A kind reads the table through a `Source`, which puts its
questions to a `Backend`. Costly work is done in *steps*, which a `Cache` memoises.
"""
