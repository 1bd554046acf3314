"""Turning a query, a function or some booleans into a test of rows."""

import re
from collections.abc import Callable, Mapping
from copy import copy
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from stacking.errors import DataError


def row_test(wanted: Any, variables: Mapping[str, Any]) -> Callable[[pd.DataFrame], np.ndarray]:
    """A function from a table to a mask of it, in which missing values are false.

    A query's `@name` is looked up among `variables` now. The test may be run later and elsewhere,
    and then still means what it did.
    """
    named = re.findall(r"@\s*(\w+)", wanted) if isinstance(wanted, str) else []
    values = {name: _snapshot(variables[name]) for name in named if name in variables}
    return partial(_mask, wanted, values)


def _snapshot(value: Any) -> Any:
    return copy(value) if isinstance(value, list | set | dict | np.ndarray | pd.Series) else value


def _mask(wanted: Any, variables: dict[str, Any], frame: pd.DataFrame) -> np.ndarray:
    if isinstance(wanted, str):
        try:
            wanted = frame.eval(wanted, local_dict=variables, global_dict={})
        except Exception as error:
            raise DataError(f"The query {wanted!r} failed: {error}") from error
    elif callable(wanted):
        wanted = wanted(frame)
    reordered = isinstance(wanted, pd.Series) and not wanted.index.equals(frame.index)
    if reordered and wanted.index.is_unique and frame.index.isin(wanted.index).all():
        wanted = wanted.reindex(frame.index)
    values = pd.array(wanted) if np.ndim(wanted) == 1 and len(wanted) else np.zeros(0, bool)
    if not pd.api.types.is_bool_dtype(values) or len(values) != len(frame):
        raise DataError(
            f"A selection is a query, or True or False for each of {len(frame):,} rows."
        )
    return pd.Series(values).to_numpy(bool, na_value=False)
