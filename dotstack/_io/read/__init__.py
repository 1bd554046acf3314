"""Files to tables.

Bytes are fetched and unpacked (`source`), and their format is recognised (`formats`): it is `text`,
or one of the `structured` ones. In text and spreadsheets the table is then found among titles and
notes (`grid`), and its columns are given their `types`. A `Reading` carries the user's options
down, and what was assumed or skipped back up. Each guess has its name in `rules`.
"""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import IO, Any

import pandas as pd

from dotstack._io.read.formats import read_any, tell
from dotstack._io.read.locating import with_lon_and_lat
from dotstack._io.read.reading import Reading
from dotstack._io.read.rules import EDITION
from stacking.data.origins import File, noted
from stacking.data.units import with_units

__all__ = ["read"]


def read(
    path: str | os.PathLike[str] | IO[Any],
    *,
    sheet: str | int | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    header: int | None = None,
    dayfirst: bool | None = None,
) -> pd.DataFrame:
    r"""Read a table from a file, an open file, or standard input.

    Text, spreadsheets, JSON, Parquet, Arrow, Stata, SPSS, SAS and geographic files, such as GPX and
    KML, are known by their content. Codes such as `01001` stay text, and shapes become `lon` and
    `lat`. Options that are not given are worked out from the file, and what is assumed or skipped
    is logged.

    Parameters
    ----------
    path : str, path-like or file-like
        A file, a folder of Parquet files, an open file, or "-" for standard input. It may be
        compressed with gzip, bzip2, xz or zip.
    sheet : str or int, optional
        A sheet or layer, by name or by its place from 1; or the name of a file in a zip archive.
    encoding : str, optional
        The code page of text, such as "cp1251".
    separator : str, optional
        One character, "tab", or "space" for aligned columns.
    decimal : {".", ","}, optional
        The decimal mark.
    header : int, optional
        The row of names, counted from 1, or 0 if there is none.
    dayfirst : bool, optional
        Whether 01/02/2024 is in February.

    Returns
    -------
    pandas.DataFrame
        The table, without any titles above it or notes below it.

    Raises
    ------
    DataError
        If the file cannot be read, or is ambiguous. The message then names the option to give.

    Examples
    --------
    >>> import io
    >>> text = io.StringIO("county;rate\n01001;2,5\n01003;4,75\n")
    >>> dotstack.read(text).to_dict("list")
    {'county': ['01001', '01003'], 'rate': [2.5, 4.75]}

    A date that could be read either way needs `dayfirst`:

    >>> text = io.StringIO("day,cases\n01/02/2024,7\n")
    >>> dotstack.read(text, dayfirst=True)["day"].dt.month_name().tolist()
    ['February']
    """
    options = {"sheet": sheet, "encoding": encoding, "separator": separator}
    options |= {"decimal": decimal, "header": header, "dayfirst": dayfirst}
    return read_by_edition(path, {k: v for k, v in options.items() if v is not None}, EDITION)


def read_table(path: Any, reading: Reading) -> pd.DataFrame:
    frame = with_lon_and_lat(read_any(path, reading), reading)
    return with_units(frame, reading.units)


def read_by_edition(path: Any, options: Mapping[str, Any], edition: int) -> pd.DataFrame:
    """`read`, by the rules of an edition that may be an earlier one."""
    reading = Reading(**options, edition=edition)
    frame = read_table(path, reading)
    tell(path, reading)
    where = Path(path).expanduser() if isinstance(path, str | os.PathLike) and path != "-" else None
    if where and (where.is_file() or where.is_dir()):
        noted(frame, File(where.resolve(), options, edition=edition))
    return frame
