"""Run the benchmarks named, or all but the longest, and print each ratio beside its target."""

import multiprocessing
import pkgutil
import sys
from pathlib import Path

from benchmarks.measure import print_results


def main(names: list[str]) -> None:
    modules = pkgutil.iter_modules([str(Path(__file__).parent)])
    helpers = "__main__", "measure", "networks", "peers", "tariff_peers"
    known = [module.name for module in modules if module.name not in helpers]
    if unknown := set(names) - set(known):
        sys.exit(f"no benchmark {', '.join(sorted(unknown))}; there are {', '.join(known)}")
    print(
        "| Benchmark | Measured | Target | Met | Detail |\n| --- | --- | --- | --- | --- |",
        flush=True,
    )
    for name in names or [name for name in known if name != "pipeline"]:
        # Each has a process of its own, so that another's peak of memory does not count.
        process = multiprocessing.get_context("spawn").Process(target=print_results, args=[name])
        process.start()
        process.join()
        if process.exitcode:
            sys.exit(f"the benchmark {name} failed")


if __name__ == "__main__":  # workers import this file too
    main(sys.argv[1:])
