"""For convert.bench.mjs. `build IN OUT COMPRESSION` times legend-daq2lh5, and `sum FILE` adds up a file's samples."""

import json
import os
import sys
import time


def build(source, output, compression):
    import daq2lh5

    settings = {"compression": None, "shuffle": False} if compression == "none" else None
    start = time.perf_counter()
    daq2lh5.build_raw(source, out_spec=output, hdf5_settings=settings)
    return {"seconds": time.perf_counter() - start, "bytes": os.path.getsize(output)}


def sum_of_samples(path):
    if path.endswith(".arrow"):
        import pyarrow as pa

        chunks = pa.ipc.open_file(pa.memory_map(path)).read_all()["waveform"].chunks
        return sum(int(chunk.flatten().to_numpy().sum()) for chunk in chunks)
    import h5py

    values = h5py.File(path)["FCEvent/waveform/values"]
    return sum(int(values[row : row + 4096].sum()) for row in range(0, len(values), 4096))


print(json.dumps({"build": build, "sum": sum_of_samples}[sys.argv[1]](*sys.argv[2:])))
