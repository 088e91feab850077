"""Runs LEGEND's tools as black boxes beside daqio.

It takes a list of tasks as JSON, and answers with a list of results. One process does all of them, since the tools take
a minute to compile themselves.
"""

import contextlib
import gc
import io
import json
import re
import runpy
import sys
import warnings
from importlib import import_module
from pathlib import Path

import h5py
import hdf5plugin  # noqa: F401  (it registers zstd)
import lh5
import lh5.compression
import numba
import numpy as np

# As it loads, it would compile signal filters that conversion never uses.
numba.config.DISABLE_JIT = True
daq2lh5 = import_module("daq2lh5")
numba.config.DISABLE_JIT = False
warnings.simplefilter("ignore")

CHECKS = Path(__file__).parents[3] / "shared" / "checks"


def run_check(name, *arguments):
    """Runs a script of ../shared/checks, and returns whether it succeeded and what it printed."""
    sys.argv = [name, *arguments]
    with contextlib.redirect_stdout(io.StringIO()) as output:
        try:
            runpy.run_path(str(CHECKS / name), run_name="__main__")
        except SystemExit as end:
            return not end.code, output.getvalue()
    return True, output.getvalue()


def paths_in(path):
    paths = []
    with h5py.File(path) as file:
        file.visit(paths.append)
    return paths


def compare(source, ours, spec, left_out):
    """Converts `source` with legend-daq2lh5, and compares all objects that `left_out` does not match."""
    theirs = f"{ours}.theirs.lh5"
    daq2lh5.build_raw(source, out_spec=spec or theirs, filekey=theirs)
    is_equal, report = run_check("lh5_equal.py", ours, theirs, f"(?!{left_out})")
    their_paths = set(paths_in(theirs))
    extra = [path for path in paths_in(ours) if path not in their_paths and not re.match(left_out, path)]
    return {"isEqual": is_equal, "report": report, "extra": extra}


def mix(ours, table):
    """Reads a table from our file and legend-daq2lh5's together, in the three ways that LEGEND does."""
    from dspeed import build_dsp

    # lh5_equal.py has left both files open.
    gc.collect()
    files = [ours, f"{ours}.theirs.lh5"]
    config = {"outputs": ["top"], "processors": {"top": "numpy.add(baseline, presum_rate, top)"}}
    return {
        "read": len(lh5.read(table, files)),
        "iterated": sum(len(part) for part in lh5.LH5Iterator(files, table, buffer_len=7)),
        "processed": build_dsp(lh5.LH5Iterator(files, table), dsp_config=config)["top"].nda.tolist(),
    }


def decode(path, columns):
    return [lh5.read(f"{column}/values", path).nda.tolist() for column in columns]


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
        "sums": np.sum(both.waveform.values.nda, axis=1).tolist(),
        "energies": both.daqenergy.nda.tolist(),
        "picked": np.sum(picked.waveform.values.nda, axis=1).tolist(),
    }


def pulses(source, parameters, table):
    return run_check("reference_pulse.py", source, parameters, table)


TASKS = {task.__name__: task for task in (compare, mix, decode, read, pulses)}
print(json.dumps([TASKS[name](*arguments) for name, *arguments in json.load(sys.stdin)]))
