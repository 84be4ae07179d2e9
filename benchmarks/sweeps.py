"""A sweep on two local workers and on a Dask cluster of two, against one process."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from distributed import LocalCluster

from benchmarks.dispatch import shipped_deviation
from benchmarks.measure import Result, timed
from storagelab import Battery, Fine, schedule_battery
from storagelab.sweep.cases import Sweep


def run() -> Iterator[Result]:
    month = shipped_deviation()[0]
    fine, sizes = Fine.averaging("quadratic", 150, month), range(200, 680, 20)

    def cost(kwh: int, rng: np.random.Generator) -> float:
        return schedule_battery(month, Battery(kwh, kwh), fine).total_cost

    alone, expected = timed(partial(Sweep(workers=1), cost, sizes), 2)
    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        ways = {
            "two processes": Sweep(workers=2),
            "two Dask workers": Sweep(scheduler=cluster.scheduler_address),
        }
        for name, sweep in ways.items():
            seconds, found = timed(partial(sweep, cost, sizes), 2)
            same = "equal" if found == expected else "DIFFERENT"
            detail = (
                f"{seconds:.1f} s against {alone:.1f} s for {len(sizes)} months; {same} results"
            )
            yield Result(f"A sweep on {name} against one", alone / seconds, "×", detail)
