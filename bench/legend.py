"""Times the tools that the benchmarks compare with. The first argument names a task, which answers in JSON."""

import json
import os
import sys
import time
from pathlib import Path


def build(source, output, compression):
    import daq2lh5

    settings = {"compression": None, "shuffle": False} if compression == "none" else None
    start = time.perf_counter()
    daq2lh5.build_raw(source, out_spec=output, hdf5_settings=settings)
    return {"seconds": time.perf_counter() - start, "bytes": os.path.getsize(output)}


def sum_of_samples(path):
    if not path.endswith(".lh5"):
        import pyarrow.dataset

        chunks = pyarrow.dataset.dataset(path, format=path.split(".")[-1]).to_table(["waveform"])["waveform"].chunks
        return sum(int(chunk.flatten().to_numpy().sum()) for chunk in chunks)
    import h5py

    values = h5py.File(path)["FCEvent/waveform/values"]
    return sum(int(values[row : row + 4096].sum()) for row in range(0, len(values), 4096))


def production(recorded, source, spec, output):
    import daq2lh5
    import h5py
    import hdf5plugin

    settings = {"shuffle": True, "compression": hdf5plugin.Zstd(clevel=3)}
    for path in (recorded, source):
        start = time.perf_counter()
        daq2lh5.build_raw(path, out_spec=spec, filekey=output, hdf5_settings=settings, overwrite=True)
    seconds = time.perf_counter() - start
    with h5py.File(output) as file:
        return {"seconds": seconds, "rows": sum(len(file[name]["raw/baseline"]) for name in file if name != "extra")}


def dspeed(recorded, parameters, checks, jobs):
    """For each list of outputs, the megabytes of samples that dspeed processes in a second, in float32 as is usual."""
    sys.path.insert(0, checks)
    import numpy as np
    import reference_pulse as reference
    from dspeed import build_dsp

    raw, pulse, copies = reference.read_raw(recorded), json.loads(Path(parameters).read_text()), 40
    samples, baselines = np.tile(raw["waveform"].values.nda, (copies, 1)), np.tile(raw["baseline"].nda, copies)
    results = []
    for outputs in json.loads(jobs):
        times = []
        for _ in range(3):
            table, config = reference.table(samples, baselines, 16.0), json.loads(reference.CONFIG.read_text())
            start = time.perf_counter()
            done = build_dsp(
                table, dsp_config=config, outputs=outputs, database=reference.database(pulse, pulse["tau"])
            )
            times.append(time.perf_counter() - start)
        energies = float(done["trapEmax"].nda.sum(dtype="f8")) / copies
        results.append({"speed": samples.nbytes / 1e6 / min(times), "energies": energies})
    return results


def parquet(source, output):
    """Times pyarrow as it writes a table that it holds in memory, with our default of zstd."""
    import pyarrow as pa
    import pyarrow.parquet

    table, times = pa.ipc.open_file(pa.OSFile(source)).read_all(), []
    for _ in range(2):
        Path(output).unlink(missing_ok=True)
        start = time.perf_counter()
        pyarrow.parquet.write_table(table, output, compression="zstd")
        times.append(time.perf_counter() - start)
    return {"seconds": min(times), "bytes": os.path.getsize(output)}


TASKS = {"sum": sum_of_samples, **{task.__name__: task for task in (build, production, dspeed, parquet)}}
print(json.dumps(TASKS[sys.argv[1]](*sys.argv[2:])))
