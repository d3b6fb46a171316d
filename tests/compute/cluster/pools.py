"""Synthetic cases, and simulators that leave a trace of their work in whichever process does it."""

import os
import signal
from contextlib import contextmanager
from dataclasses import KW_ONLY
from pathlib import Path

import numpy as np
import pytest

import geostat_widgets as gw
from geostat_widgets.compute.immutable import immutable
from tests.compute.simulation.simulating import GRID, MODEL, surface, wells_in

_scattered = wells_in(GRID, 14, values=np.exp).frame
# Two share a cell, which is worth a warning.
WELLS = gw.Samples(
    _scattered.reindex([*range(14), 0])
    .assign(rock=lambda frame: np.where(frame["v"] > 1, "sand", "shale"))
    .reset_index(drop=True),
    units={"v": "mD"},
)
SLOPE = surface(lambda x, y: 0.5 + x / 400 + np.sin(y / 50) / 10, name="slope")
MASK = surface(lambda x, y: x + y > 90)
METHOD = gw.SequentialGaussian(MODEL)


@contextmanager
def local_cluster(workers=2, **options):
    """Worker processes on the loopback address."""
    distributed = pytest.importorskip("distributed")
    quiet = {"dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
    with (
        distributed.LocalCluster(
            n_workers=workers, threads_per_worker=1, host="127.0.0.1", **quiet, **options
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


@immutable
class Traced(gw.SpectralGaussian):
    """Logs each set-up and realisation. The first process to reach realisation `fatal` dies."""

    _: KW_ONLY
    folder: str = ""
    fatal: int | None = None

    def _sampler(self, request):
        draw, folder = super()._sampler(request), Path(self.folder)

        def log(event):
            with (folder / "log").open("a") as file:
                file.write(f"{os.getpid()} {event}\n")

        def traced(k):
            if k == self.fatal and not (folder / "killed").exists():
                (folder / "killed").touch()
                os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))
            log(k)
            return draw(k)

        log("set-up")
        return traced

    def trace(self):
        """Since the last look: the process of each set-up, and the realisations made."""
        log = Path(self.folder, "log")
        lines = [line.split() for line in log.read_text().splitlines()] if log.exists() else []
        log.unlink(missing_ok=True)
        set_ups = [int(process) for process, event in lines if event == "set-up"]
        return set_ups, sorted(int(event) for _, event in lines if event != "set-up")


def threads():
    """A set-up whose tasks report the threads that they may use."""
    from threadpoolctl import threadpool_info

    from geostat_widgets.compute.threads import cores

    blas = [pool for pool in threadpool_info() if pool["user_api"] == "blas"]
    return lambda _: {cores(), *(pool["num_threads"] for pool in blas)}
