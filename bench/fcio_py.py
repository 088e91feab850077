"""Times fcio-py on the benchmarks' event loop, and prints the seconds to open, the seconds in all, and the answer."""

import json
import sys
import time

import fcio

start = time.perf_counter()
with fcio.fcio_open(sys.argv[1]) as io:
    opened = time.perf_counter()
    count = 0
    last_samples = 0
    for event in io.events:
        event.fpga_energy.sum()
        last_samples += int(event.trace[0, -1])
        count += 1
    end = time.perf_counter()
print(json.dumps({"open": opened - start, "loop": end - opened, "events": count, "lastSamples": last_samples}))
