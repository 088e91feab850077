"""Reads Arrow files with pyarrow, checks them in full, and answers with their types, metadata and values as JSON."""

import json
import sys

import pyarrow as pa


def values_of(column):
    if pa.types.is_timestamp(column.type) or pa.types.is_int64(column.type):
        return [str(value) for value in column.cast(pa.int64()).to_pylist()]
    if pa.types.is_binary(column.type):
        return [value.hex() for value in column.to_pylist()]
    if pa.types.is_fixed_size_list(column.type):
        samples = column.combine_chunks().flatten().to_numpy()
        return samples.reshape(len(column), column.type.list_size).sum(axis=1).tolist()
    return column.to_pylist()


def describe(path):
    reader = pa.ipc.open_file(path)
    table = reader.read_all()
    table.validate(full=True)
    notes = [reader.get_batch_with_custom_metadata(i).custom_metadata or {} for i in range(reader.num_record_batches)]
    return {
        "types": {field.name: str(field.type) for field in table.schema},
        "config": json.loads((table.schema.metadata or {}).get(b"daqio.config", "null")),
        "configs": [entry for note in notes for entry in json.loads(note.get(b"daqio.configs") or "[]")],
        "columns": {name: values_of(table[name]) for name in table.column_names},
    }


print(json.dumps([describe(path) for path in json.load(sys.stdin)]))
