"""Running a query of `grammar` on a table. Each row's answer depends on that row alone.

A value is a constant, a list of constants, or a Series with a plain index. Arithmetic is on numbers
and times of fixed width, and patterns go to RE2, so the cost is bounded by the rows and the terms.
"""

import ast
import operator
from collections.abc import Callable
from functools import partial, reduce
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from stacking.data import table
from stacking.errors import DataError
from stacking.scales import place
from stacking.scales.categories import recode
from stacking.scales.clock import since_midnight
from stacking.scales.dates import DateScale
from stacking.selection.grammar import is_constant, member_of, parsed

_OPERATORS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.Pow: np.float_power,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.And: operator.and_,
    ast.Or: operator.or_,
}
_ON_TEXT = {
    "lower": pc.utf8_lower,
    "upper": pc.utf8_upper,
    "strip": pc.utf8_trim_whitespace,
    "len": pc.utf8_length,
    "startswith": pc.starts_with,
    "endswith": pc.ends_with,
}
_LONGEST_PATTERN = 1000
_FAULTS = (TypeError, ValueError, ArithmeticError, AttributeError, NotImplementedError)
_NEWER_NAMES = {"dayofweek": "day_of_week", "weekday": "day_of_week", "dayofyear": "day_of_year"}
"""Parts of a date that pandas has renamed. Queries may use the old names."""


def passing(text: str, frame: pd.DataFrame) -> np.ndarray:
    """A mask of the rows for which a query is true. Where it comes to missing, it is not."""
    query = parsed(text)
    if not query.columns:
        raise DataError(f"where: {text!r:.200} names no column.")
    columns = {name: _column(frame, name) for name in sorted(query.columns)}
    try:
        with np.errstate(all="ignore"):
            return _truth(query.tree, columns).to_numpy(bool, na_value=False)
    except DataError:
        raise
    except (*_FAULTS, pa.ArrowException) as error:
        raise DataError(f"where: {text!r:.200} failed: {error!s:.200}") from error


def _column(frame: pd.DataFrame, name: str) -> pd.Series:
    if name == "index" and name not in (*frame.columns, *frame.index.names):
        return pd.Series(frame.index.to_flat_index(), name=name)
    series = table.column(frame, name, "where")
    series = since_midnight(series) if table.holds_times_of_day(series) else table.typed(series)
    return series.set_axis(pd.RangeIndex(len(series)))


def _truth(node: ast.expr, columns: dict[str, pd.Series]) -> pd.Series:
    value = _value(node, columns)
    if not (isinstance(value, pd.Series) and pd.api.types.is_bool_dtype(value)):
        raise DataError(f"where: {ast.unparse(node)!r:.80} is not true or false for each row.")
    return value


def _value(node: ast.expr, columns: dict[str, pd.Series]) -> Any:
    if is_constant(node):
        return _constant(node)
    if isinstance(node, ast.Name):
        return columns[node.id]
    if isinstance(node, ast.BoolOp):
        return reduce(_OPERATORS[type(node.op)], (_truth(each, columns) for each in node.values))
    if isinstance(node, ast.UnaryOp):
        if isinstance(node.op, ast.Not | ast.Invert):
            return ~_truth(node.operand, columns)
        return _operand(_value(node.operand, columns)) * (1 - 2 * isinstance(node.op, ast.USub))
    if isinstance(node, ast.BinOp):
        sides = (_operand(_value(side, columns)) for side in (node.left, node.right))
        return _OPERATORS[type(node.op)](*sides)
    if isinstance(node, ast.Compare):
        values = [_value(each, columns) for each in (node.left, *node.comparators)]
        return reduce(operator.and_, map(_compared, map(type, node.ops), values, values[1:]))
    if isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
        return getattr(np, node.func.id)(_operand(_value(node.args[0], columns)))
    member = node.func if isinstance(node, ast.Call) else node
    assert isinstance(member, ast.Attribute)
    owner, name = member_of(member)
    if not isinstance(series := _value(owner, columns), pd.Series):
        raise DataError(f"where: .{name} needs a column before it.")
    if not isinstance(node, ast.Call):
        return _of_dates(series, name.removeprefix("dt."))
    keywords = {str(each.arg): _constant(each.value) for each in node.keywords}
    return _method(series, name, *map(_constant, node.args), **keywords)


def _constant(node: ast.expr) -> Any:
    if isinstance(node, ast.List | ast.Tuple | ast.Set):
        return [_constant(each) for each in node.elts]
    value = ast.literal_eval(node)
    return float(value) if isinstance(value, int) and abs(value) >= 2**64 else value


def _operand(value: Any) -> Any:
    """Something to do arithmetic with. Narrow integers are widened, or they would wrap round."""
    if isinstance(value, int | float | np.number):
        return value if isinstance(value, int) and abs(value) < 2**63 else np.float64(value)
    if isinstance(value, pd.Series):
        value = _plain(value)
        if value.dtype.kind in "biu":
            return value.astype(np.int64 if isinstance(value.dtype, np.dtype) else "Int64")
        if value.dtype.kind in "fmM":
            return value
    what = f'"{value.name}"' if isinstance(value, pd.Series) else f"{value!r:.40}"
    raise DataError(f"where: arithmetic needs numbers, and {what} is not that.")


def _compared(how: type, left: Any, right: Any) -> Any:
    if how in (ast.In, ast.NotIn) or (how in (ast.Eq, ast.NotEq) and isinstance(right, list)):
        if not (isinstance(left, pd.Series) and isinstance(right, list | str | int | float)):
            raise DataError("where: `in` needs a column and a list. For text, use .str.contains().")
        found = _among(left, right if isinstance(right, list) else [right])
        return ~found if how in (ast.NotIn, ast.NotEq) else found
    if isinstance(left, list) or isinstance(right, list):
        raise DataError("where: a list can only follow `in` or `not in`.")
    compare = _OPERATORS[how]
    if isinstance(left, pd.Series) and isinstance(right, pd.Series):
        return compare(_plain(left), _plain(right))
    if isinstance(right, pd.Series):
        return _against(lambda column, value: compare(value, column), right, left)
    return _against(compare, left, right) if isinstance(left, pd.Series) else compare(left, right)


def _against(compare: Callable[[Any, Any], Any], series: pd.Series, constant: Any) -> pd.Series:
    dtype = series.dtype
    if isinstance(dtype, pd.CategoricalDtype):
        if dtype.ordered and constant in dtype.categories:
            return compare(series, constant)
        if dtype.ordered and dtype.categories.dtype.kind == "O":
            known = pd.Series(dtype.categories)
            if (at := np.flatnonzero(known.astype(str) == str(constant))).size:
                return compare(series, known[at[0]])
        missing = bool(compare(np.nan, 0))
        return _by_class(series, lambda levels: _against(compare, levels, constant), missing)
    return compare(series, _in_type_of(series, constant))


def _among(series: pd.Series, wanted: list[Any]) -> pd.Series:
    if isinstance(series.dtype, pd.CategoricalDtype):
        return _by_class(series, partial(_among, wanted=wanted), False)
    return series.isin([_in_type_of(series, each) for each in wanted])


def _in_type_of(series: pd.Series, constant: Any) -> Any:
    """Text as a date or a duration, if the column holds those. Any other mismatch is an error."""
    dtype, is_text = series.dtype, isinstance(constant, str)
    if dtype.kind == "M" or isinstance(dtype, pd.PeriodDtype):
        if not is_text:
            raise DataError(
                f"where: \"{series.name}\" holds dates. Write one in quotes, as '2020-01-31', or "
                "compare its .dt.year."
            )
        scale = place(series.iloc[:0]).scale
        assert isinstance(scale, DateScale)
        moment = pd.Timestamp(np.datetime64(scale.exact(constant) // 1000, "us"))
        if dtype.kind != "M":
            return moment.to_period(dtype.freq)
        return moment if scale.zone is None else moment.tz_localize("UTC")
    if dtype.kind == "m" and is_text:
        return pd.Timedelta(f"{constant}:00" if constant.count(":") == 1 else constant)
    if dtype.kind in "biuf" and is_text:
        raise DataError(f'where: "{series.name}" holds numbers, and {constant!r:.40} is text.')
    if isinstance(dtype, pd.StringDtype) and not is_text:
        raise DataError(f'where: "{series.name}" holds text, so put {constant!r:.40} in quotes.')
    return constant


def _by_class(series: pd.Series, test: Callable[[pd.Series], Any], missing: bool) -> pd.Series:
    """A test of a categorical column, made once for each class."""
    answers = test(table.typed(pd.Series(series.dtype.categories, name=series.name)))
    answers = np.append(answers.to_numpy(bool, na_value=False), missing)
    return pd.Series(recode(series.array.codes, answers), copy=False)


def _plain(series: pd.Series) -> pd.Series:
    if not isinstance(series.dtype, pd.CategoricalDtype):
        return series
    values = series.dtype.categories.array.take(series.array.codes, allow_fill=True)
    return table.typed(pd.Series(values, name=series.name))


def _method(series: pd.Series, name: str, /, *given: Any, **keywords: Any) -> pd.Series:
    if name.startswith("str."):
        return _of_text(series, name.removeprefix("str."), *given, **keywords)
    if name.startswith("dt."):
        return _of_dates(series, name.removeprefix("dt."))()
    if name == "isin":
        return _compared(ast.In, series, given[0])
    if name == "between":
        ends = {"both": (1, 1), "left": (1, 0), "right": (0, 1), "neither": (0, 0)}
        if (inclusive := keywords.get("inclusive", "both")) not in tuple(ends):
            raise DataError(f"where: inclusive must be one of {', '.join(ends)}.")
        low, high = (ast.LtE if closed else ast.Lt for closed in ends[inclusive])
        return _compared(low, given[0], series) & _compared(high, series, given[1])
    if name == "abs":
        return _operand(series).abs()
    return series.isna() if name in ("isna", "isnull") else series.notna()


def _of_dates(series: pd.Series, part: str) -> Any:
    series = _plain(series)
    if series.dtype.kind != "M" and not isinstance(series.dtype, pd.PeriodDtype):
        raise DataError(f'where: .dt.{part} needs dates, and "{series.name}" has none.')
    return (
        series.dt.normalize()
        if part == "date"
        else getattr(series.dt, _NEWER_NAMES.get(part, part))
    )


def _of_text(series: pd.Series, name: str, /, *given: Any, **keywords: Any) -> pd.Series:
    if given and not (isinstance(given[0], str) and len(given[0]) <= _LONGEST_PATTERN):
        raise DataError(f"where: .str.{name} takes text of up to {_LONGEST_PATTERN:,} characters.")
    if given and isinstance(series.dtype, pd.CategoricalDtype):
        missing = bool(keywords.get("na"))
        return _by_class(series, lambda each: _of_text(each, name, *given, **keywords), missing)
    if (series := _plain(series)).dtype.kind not in "OU" or series.dtype == "period":
        raise DataError(f'where: .str.{name} needs text, and "{series.name}" has none.')
    texts = pa.array(series.astype("string[pyarrow]").array)
    if name == "contains":
        match = pc.match_substring_regex if keywords.get("regex", True) else pc.match_substring
        found = match(texts, given[0], ignore_case=not keywords.get("case", True))
    else:
        found = _ON_TEXT[name](texts, *given)
    if given:
        found = found.fill_null(bool(keywords.get("na")))
    return found.to_pandas().rename(series.name)
