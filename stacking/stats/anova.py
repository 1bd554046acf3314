"""The sequential analysis of variance, as orthogonal projections (Heiberger, section 3)."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from stacking.data import table
from stacking.errors import DataError
from stacking.scales import place
from stacking.scales.categories import holds_categories
from stacking.stats.formula import AS_FACTOR, TRANSFORMS, Formula, Term, Variable

INTERCEPT, RESIDUALS = "(Intercept)", "Residuals"

_ALIASED = 1e-7
"""A direction is new if this share of its length lies outside the earlier ones, as in R."""
_ROUNDING = 1e-13
_MOST_ENTRIES = 60_000_000
_P_FLOOR = 1e-16


@dataclass(frozen=True, eq=False)
class Analysis:
    """`kept` has the positions of the rows used, and `omission` a sentence on any others."""

    table: pd.DataFrame
    projections: pd.DataFrame
    kept: np.ndarray
    omission: str
    factors: dict[str, list[Hashable]]
    """The columns of the factors in each line of the table."""
    covariates: list[str]
    aliased: list[str]
    """Terms that add nothing to those before them, and so have no line."""

    def lines(self) -> list[list[str]]:
        """The table as text, under its headings."""
        lines = [list(self.table.columns)]
        for term, df, *squares, ratio, p in self.table.itertuples(index=False):
            chance = f"<{_P_FLOOR:g}" if p < _P_FLOOR else f"{p:.3g}"
            test = ["", ""] if np.isnan(ratio) else [f"{ratio:.6g}", chance]
            lines.append([term, str(df), *(f"{each:.6g}" for each in squares), *test])
        return lines

    def notes(self) -> list[str]:
        notes = {
            "Covariates, with a slope and no levels": self.covariates,
            "Adding nothing to earlier terms": self.aliased,
        }
        return [f"{what}: {', '.join(terms)}." for what, terms in notes.items() if terms]


def analyse(frame: pd.DataFrame, formula: Formula, factors: Sequence[Hashable] = ()) -> Analysis:
    """Numeric columns are covariates, unless they are among `factors` or inside `factor()`."""
    named = [table.column(frame, name, "factors").name for name in factors]
    values: dict[Variable, np.ndarray] = {}
    columns: dict[Variable, Hashable] = {}
    omitted: dict[str, np.ndarray] = {}
    for variable in (formula.response, *formula.variables):
        series = table.typed(table.column(frame, variable.column, "formula"))
        factor = holds_categories(series) or table.holds_times_of_day(series)
        plain = not variable.function and (series.name in named or factor)
        if variable != formula.response and (plain or variable.function in AS_FACTOR):
            placed = place(series, categorical=True)
            values[variable], columns[variable] = placed.values, series.name
            omitted |= placed.omitted
        else:
            values[variable] = _numbers(series, variable, omitted)
    kept = np.flatnonzero(np.logical_and.reduce([np.isfinite(each) for each in values.values()]))
    if not len(kept):
        raise DataError(
            f"No rows are left to analyse: {', '.join(omitted) or 'the table is empty'}."
        )
    values = {variable: each[kept] for variable, each in values.items()}

    projections, dfs, aliased = {}, {}, []
    within: dict[str, list[Hashable]] = {RESIDUALS: []}
    for term, df, projection in _projections(formula, values, set(columns)):
        name = RESIDUALS if term is None else ":".join(map(str, term)) or INTERCEPT
        if term and name == RESIDUALS:
            name = f"`{name}`"
        if df:
            projections[name], dfs[name] = projection, df
            within[name] = [columns[variable] for variable in term or () if variable in columns]
        elif term:
            aliased.append(name)
    dfs.pop(INTERCEPT, None)
    reasons = "; ".join(f"{why} ({len(rows):,})" for why, rows in omitted.items())
    note = f"Left out {len(frame) - len(kept):,} of {len(frame):,} rows: {reasons}."
    return Analysis(
        _table(dfs, projections),
        pd.DataFrame(projections, index=frame.index[kept]),
        kept,
        note if omitted else "",
        {name: within[name] for name in dfs},
        [str(variable) for variable in formula.variables if variable not in columns],
        aliased,
    )


def cells_of(columns: Sequence[np.ndarray], rows: int) -> np.ndarray:
    """A number for each row, from 0, that rows share when they agree in every column."""
    cells = np.zeros(rows, np.int64)
    for column in columns:
        codes, levels = pd.factorize(column)
        cells = pd.factorize(cells * len(levels) + codes)[0]
    return cells


def _numbers(series: pd.Series, variable: Variable, omitted: dict[str, np.ndarray]) -> np.ndarray:
    if variable.function in AS_FACTOR:
        raise DataError(f"formula: the response must be numbers, not {variable}.")
    if series.dtype.kind not in "biuf":
        why = table.why_not_numbers(series)
        hint = f" Write factor({variable}) to use its levels." if series.dtype.kind in "mM" else ""
        raise DataError(f'formula: "{series.name}" must hold numbers, but {why}.{hint}')
    raw = table.floats(series)
    with np.errstate(all="ignore"):
        values = TRANSFORMS[variable.function](raw) if variable.function else raw
    faults = {
        f'missing "{series.name}"': np.isnan(raw),
        f'"{variable}" is not finite': ~np.isfinite(values) & ~np.isnan(raw),
    }
    omitted |= {why: np.flatnonzero(rows) for why, rows in faults.items() if rows.any()}
    return values


def _projections(
    formula: Formula, values: dict[Variable, np.ndarray], factors: set[Variable]
) -> Iterator[tuple[Term | None, int, np.ndarray]]:
    """Each term, its degrees of freedom and its projection; last the residuals, with no term.

    Rows that agree in every variable are fitted as one weighted row, so the cost of a factorial
    design depends on its cells.
    """
    origin = np.median(values[formula.response]) if formula.intercept else 0.0
    rest = values[formula.response] - origin
    noise = _ROUNDING * np.linalg.norm(rest)

    def cleaned(projection: np.ndarray) -> np.ndarray:
        """An F made of rounding errors could look significant."""
        return projection if np.linalg.norm(projection) > noise else np.zeros(len(projection))

    groups = cells_of([values[variable] for variable in formula.variables], len(rest))
    roots = np.sqrt(np.bincount(groups))
    samples = np.empty(len(roots), np.int64)
    samples[groups] = np.arange(len(rest))
    distinct = {variable: values[variable][samples] for variable in formula.variables}
    basis, fitted = np.empty((len(roots), 0)), list[Term]()
    terms = ((), *formula.terms) if formula.intercept else formula.terms
    for term in terms:
        cells = cells_of([distinct[each] for each in term if each in factors], len(roots))
        width = int(cells.max()) + 1
        if len(roots) * (basis.shape[1] + width) > _MOST_ENTRIES:
            raise DataError(
                f'The model is too large at "{":".join(map(str, term))}": {width:,} columns for '
                f"{len(roots):,} distinct rows."
            )
        slopes = [distinct[each] for each in term if each not in factors]
        if len(slopes) == 1 and tuple(each for each in term if each in factors) in fitted:
            # This spans the same space, and keeps a covariate far from zero from looking constant.
            slopes = [slopes[0] - np.median(slopes[0])]
        block = np.zeros((len(roots), width))
        block[np.arange(len(roots)), cells] = np.prod([roots, *slopes], axis=0)
        new = _new_directions(block, basis)
        projection = (new @ (new.T @ (np.bincount(groups, rest) / roots)) / roots)[groups]
        yield term, new.shape[1], cleaned(projection) + (0.0 if term else origin)
        basis, rest = np.hstack([basis, new]), rest - projection
        fitted.append(term)
    yield None, len(rest) - basis.shape[1], cleaned(rest)


def _new_directions(block: np.ndarray, basis: np.ndarray) -> np.ndarray:
    """An orthonormal basis for what some columns add to an earlier one."""
    lengths = np.linalg.norm(block, axis=0)
    block = block[:, lengths > 0] / lengths[lengths > 0]
    for _ in range(2):  # The second pass removes what rounding left of the first.
        block -= basis @ (basis.T @ block)
    directions, sizes, _ = np.linalg.svd(block, full_matrices=False)
    return directions[:, sizes > _ALIASED]


def _table(dfs: dict[str, int], projections: dict[str, np.ndarray]) -> pd.DataFrame:
    from scipy.special import fdtrc

    df = np.array(list(dfs.values()), np.int64)
    sums = np.array([projections[name] @ projections[name] for name in dfs])
    means, ratios = sums / df, np.full(len(df), np.nan)
    if RESIDUALS in dfs:
        with np.errstate(all="ignore"):
            ratios[:-1] = means[:-1] / means[-1]
    chances = fdtrc(df, dfs.get(RESIDUALS, 1), ratios)
    return pd.DataFrame(
        {"term": list(dfs), "df": df, "sum_sq": sums, "mean_sq": means, "F": ratios, "p": chances}
    )
