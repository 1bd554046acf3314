"""A program that reads one Stata, SPSS or SAS file with pyreadstat, and prints it as a pickle.

The library is written in C, and a damaged file can crash it, so it gets a process of its own.
This module imports nothing of dotstack's, to start quickly.
"""

import json
import pickle
import sys
from typing import Any


def _read(function: str, path: str, keywords: dict[str, Any], limits: list[int]) -> dict[str, Any]:
    import pyreadstat

    read = getattr(pyreadstat, function)
    most_columns, most_cells = limits
    catalog = keywords.pop("catalog_file", None)
    # Room is made for as many rows as the file claims, so the claim is checked first.
    about = read(path, metadataonly=True, output_format="dict", **keywords)[1]
    rows, width = about.number_rows or 0, about.number_columns
    if width > most_columns or rows * width > most_cells:
        return {"rows": rows, "width": width}
    most_rows = 0 if rows else most_cells // max(width, 1) + 1
    columns, about = read(path, output_format="dict", row_limit=most_rows, **keywords)
    found = max(map(len, columns.values()), default=0)
    if found < rows:
        return {"error": f"it has {found:,} of its {rows:,} rows"}
    labels = about.variable_value_labels
    if catalog:
        # pyreadstat would apply a catalog itself, but the codes are needed for their order.
        sets = pyreadstat.read_sas7bcat(catalog, keywords["encoding"], "dict")[1].value_labels
        labels = {name: sets.get(key, {}) for name, key in about.variable_to_label.items()}
    return {
        "rows": found,
        "width": width,
        "columns": columns,
        "labels": labels,
        "formats": about.original_variable_types,
        "missing": about.missing_ranges,
    }


if __name__ == "__main__":
    answer = sys.stdout.buffer
    sys.stdout = sys.stderr
    try:
        result = _read(*json.loads(sys.argv[1]))
    except Exception as error:
        result = {"error": str(error) or type(error).__name__}
    pickle.dump(result, answer)
