"""Arrow tables to DataFrames, with no value changed on the way."""

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

_NULLABLE = {pa.int64(): pd.Int64Dtype(), pa.uint64(): pd.UInt64Dtype()}


def to_frame(table: pa.Table) -> pd.DataFrame:
    names = table.column_names
    if len(set(names)) < len(names):
        # Arrow would give columns of one name the same type.
        numbered = table.rename_columns([str(position) for position in range(len(names))])
        return to_frame(numbered).set_axis(names, axis="columns")
    frame = table.to_pandas(date_as_object=False)
    for position, name in enumerate(frame.columns):
        index = table.schema.get_field_index(str(name))
        if index >= 0 and _too_large_for_floats(table.column(index)):
            frame.isetitem(
                position, table.column(index).to_pandas(types_mapper=_NULLABLE.get).array
            )
    return frame


def _too_large_for_floats(column: pa.ChunkedArray) -> bool:
    """Integers with gaps become float64, which would merge long identifiers."""
    if column.type not in _NULLABLE or not column.null_count:
        return False
    return any(abs(end or 0) > 2**53 for end in pc.min_max(column).as_py().values())
