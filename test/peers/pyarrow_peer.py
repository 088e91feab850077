"""Reads daqio's tables with pyarrow, pandas, polars and DuckDB, and Rogue payloads with NumPy.

It takes a list of tasks as JSON, and answers with a list of results.
"""

import json
import math
import sys

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.dataset
import pyarrow.parquet as pq


def values_of(column):
    if pa.types.is_timestamp(column.type) or pa.types.is_int64(column.type):
        return [str(value) for value in column.cast(pa.int64()).to_pylist()]
    if pa.types.is_binary(column.type):
        return [value.hex() for value in column.to_pylist()]
    if pa.types.is_fixed_size_list(column.type) or pa.types.is_list(column.type):
        return [int(row.values.to_numpy().sum()) for row in column]
    return [None if isinstance(value, float) and math.isnan(value) else value for value in column.to_pylist()]


def read_arrow(path):
    reader = pa.ipc.open_file(path)
    table = reader.read_all()
    # A file is a stream between its first 8 bytes and its footer.
    assert pa.ipc.open_stream(pa.memory_map(path).read_buffer()[8:]).read_all().num_rows == table.num_rows
    notes = [reader.get_batch_with_custom_metadata(i).custom_metadata or {} for i in range(reader.num_record_batches)]
    return table, table.schema.metadata or {}, notes


def read_parquet(path):
    metadata = pq.read_metadata(path).metadata
    return pq.read_table(path), metadata, [metadata]


def describe(path):
    table, metadata, notes = (read_arrow if path.endswith(".arrow") else read_parquet)(path)
    table.validate(full=True)
    return {
        "types": {field.name: str(field.type).replace("element", "item") for field in table.schema},
        "config": json.loads(metadata.get(b"daqio.config", "null")),
        "configs": [entry for note in notes for entry in json.loads(note.get(b"daqio.configs") or "[]")],
        "columns": {name: values_of(table[name]) for name in table.column_names},
    }


def totals(path, number, array):
    """The sum of a column of numbers and that of a column of arrays, by each of the three."""
    frame, other = pd.read_parquet(path), pl.read_parquet(path)
    query = f"select sum({number}), sum(list_sum({array})) from '{path}'"
    return [
        [int(frame[number].sum()), sum(int(row.sum()) for row in frame[array])],
        [int(other[number].cast(pl.Int64).sum()), int(other[array].explode().cast(pl.Int64).sum())],
        [int(value) for value in duckdb.sql(query).fetchall()[0]],
    ]


def count_dataset(paths, kind):
    return pyarrow.dataset.dataset(paths, format=kind).to_table().num_rows


def view_payloads(payloads, fields):
    """Each field of the payloads as NumPy reads it, given as the hex of its values in this machine's byte order."""
    dtype = np.dtype([(name, kind, (count,)) for name, kind, count in fields])
    rows = np.frombuffer(bytes.fromhex(payloads), dtype)
    return {name: rows[name].astype(rows[name].dtype.newbyteorder("=")).tobytes().hex() for name in dtype.names}


TASKS = {task.__name__: task for task in (describe, totals, count_dataset, view_payloads)}
print(json.dumps([TASKS[name](*arguments) for name, *arguments in json.load(sys.stdin)]))
