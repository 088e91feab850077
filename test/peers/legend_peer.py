"""Compares daqio's LH5 files with legend-daq2lh5's, and reads them with LEGEND's reader.

Takes a list of tasks as JSON, and answers with a list of differences for each.
"""

import json
import sys
from importlib import import_module

import h5py
import hdf5plugin  # noqa: F401  (it registers zstd)
import numba
import numpy as np

# As it loads, it would compile signal filters for a minute that conversion never uses.
numba.config.DISABLE_JIT = True
daq2lh5, lh5 = import_module("daq2lh5"), import_module("lh5")
numba.config.DISABLE_JIT = False

BY_CHANNEL = "ch{key:07d}/raw"


def objects_of(path):
    file = h5py.File(path)
    objects = {"/": file}
    file.visititems(objects.__setitem__)
    return objects


def differences_of_data(theirs, ours):
    if theirs.dtype != ours.dtype:
        yield "type"
    a, b = theirs[()], ours[()]
    if theirs.name == "/OrcaHeader":
        a, b = (json.dumps(json.loads(text, parse_int=float), sort_keys=True) for text in (a, b))
    if theirs.shape != ours.shape:
        yield "longer" if len(b) > len(a) else "shorter"
        a, b = a[: len(b)], b[: len(a)]
    if not np.array_equal(a, b):
        yield "wrapped" if theirs.dtype.kind == "u" and np.array_equal(a, b.astype(theirs.dtype)) else "values"


def differences(their_path, our_path):
    theirs, ours = objects_of(their_path), objects_of(our_path)
    yield from (f"{name} missing" for name in theirs if name not in ours)
    yield from (f"{name} extra" for name in ours if name not in theirs and "/" not in name)
    for name in theirs.keys() & ours.keys():
        for attribute in ("datatype", "units"):
            if theirs[name].attrs.get(attribute) != ours[name].attrs.get(attribute):
                yield f"{name} {attribute}"
        if isinstance(theirs[name], h5py.Dataset):
            yield from (f"{name} {kind}" for kind in differences_of_data(theirs[name], ours[name]))


def compare(source, ours, by_channel=False):
    theirs = f"{ours}.theirs.lh5"
    spec = {"ORFCIOEventDecoder": {BY_CHANNEL: {"key_list": ["*"], "out_stream": theirs}}} if by_channel else theirs
    daq2lh5.build_raw(source, out_spec=spec)
    return sorted(differences(theirs, ours))


def read(path, table):
    """Reads everything, then appends the table to itself, and answers with sums that tell rows apart."""
    for name in lh5.ls(path):
        lh5.read(name, path)
    if table is None:
        return None
    lh5.write(lh5.read(table, path), table, path, wo_mode="append")
    both = lh5.read(table, path)
    picked = lh5.read(table, path, idx=[len(both) // 2 - 1, len(both) // 2])
    return {
        "sums": both.waveform.values.nda.sum(axis=1).tolist(),
        "energies": both.daqenergy.nda.tolist(),
        "picked": picked.waveform.values.nda.sum(axis=1).tolist(),
    }


print(json.dumps([{"compare": compare, "read": read}[name](*arguments) for name, *arguments in json.load(sys.stdin)]))
