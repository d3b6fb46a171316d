"""A class opens its pages at one moment: time, memory, privacy, and what is left afterwards.

Run from the checkout, on Linux: python -m tests.benchmarks.classroom [READERS]

The numba cache starts empty, as on a new installation. Further classes then meet the same server,
to show whether it grows. The browsers share the server's cores, as a real class's would not.
The server's cap is the size of the class, whatever the machine's memory.
"""

import itertools
import os
import statistics
import sys
import tempfile
import time

import psutil
from playwright.sync_api import sync_playwright

from tests.browser import driving
from tests.browser.readers import WORKBENCH, Reader, check_privacy, server_process

CLASSES = 3
PATIENCE = 1200  # seconds
OTHER_PAGES = [
    "06-inside-kriging",
    "app-variogram-fitter",
    "09-simulation-and-volumes",
    "03-the-variogram",
    "app-realisation-browser",
    "14-facies",
    "app-kriging-explorer",
    "01-why-geostatistics",
    "app-reservoir-model",
    "08-seismic-as-a-second-variable",
    "app-where-to-drill",
    "18-volumes-under-uncertainty",
    "app-crossplot-correlator",
]


def pages(count):
    """Every third reader takes the Workbench."""
    others = itertools.cycle(OTHER_PAGES)
    return [next(others) if k % 3 else WORKBENCH for k in range(count)]


def megabytes(process):
    """PSS, which divides shared memory among its users, and RSS, which counts it for each."""
    memory = process.memory_full_info()
    return memory.pss / 1e6, memory.rss / 1e6


def report(label, pss, rss):
    print(f"{label:44} PSS {pss:5.0f} MB, RSS {rss:5.0f} MB", flush=True)


def arrive(readers, address):
    start = time.perf_counter()
    for reader in readers:
        reader.open(address)
    waits = [reader.wait_for_figure() for reader in readers]
    print(
        f"First figure: soonest {min(waits):.0f} s, median {statistics.median(waits):.0f} s,"
        f" all {len(readers)} after {time.perf_counter() - start:.0f} s",
        flush=True,
    )


def weigh(readers, kernels):
    sizes = [megabytes(kernel) for kernel in kernels]
    names = [reader.notebook for reader in readers]
    for name, size in sorted(zip(names, sizes, strict=True)):
        report(f"  {name}", *size)
    report("A reader, on average", *map(statistics.mean, zip(*sizes, strict=True)))


def leave(readers, kernels):
    for reader in readers:
        reader.leave()
    start = time.perf_counter()
    _, alive = psutil.wait_procs(kernels, timeout=300)
    assert not alive, f"{len(alive)} kernels outlived their pages"
    print(f"The last kernel ended {time.perf_counter() - start:.0f} s after the last page closed")


def lesson(browser, address, count):
    server = server_process(address)
    readers = [Reader(browser, k, name, PATIENCE) for k, name in enumerate(pages(count))]
    report("The server, before", *megabytes(server))
    arrive(readers, address)
    uploaders = [reader for reader in readers if reader.notebook == WORKBENCH]
    for reader in uploaders:
        reader.upload()
    check_privacy(readers, address)
    errors = {reader.notebook: found for reader in readers if (found := reader.errors())}
    kernels, started = [reader.kernel(address) for reader in readers], len(server.children())
    weigh(readers, kernels)
    report("The server, during", *megabytes(server))
    print(f"Processor time of the kernels: {sum(sum(k.cpu_times()[:2]) for k in kernels):.0f} s")
    leave(readers, kernels)
    report("The server, after", *megabytes(server))
    assert not errors, errors
    assert started == count, f"{started} kernels for {count} readers"
    print(f"No page failed, and none of the {len(uploaders)} uploads reached another reader.")


if __name__ == "__main__":
    size = int(sys.argv[1]) if sys.argv[1:] else 20
    with (
        tempfile.TemporaryDirectory() as empty,
        driving.course(
            f"--max-kernels={size}", env=os.environ | {"NUMBA_CACHE_DIR": empty}
        ) as served,
        sync_playwright() as playwright,
    ):
        chromium = driving.launch(playwright)
        for _ in range(CLASSES):
            lesson(chromium, served, size)
