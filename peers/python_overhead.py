"""Times a call of the Python package beside the command's own reading, road building and solving of the same plan."""

import re
import statistics
import subprocess
import sys
import time
import warnings

import ecopace

TURNS = 15


def main(binary: str, route: str) -> None:
    warnings.simplefilter("ignore")
    command = [binary, "plan", route, "--vehicle=tesla-model-3-2022", "--extra-time=5", "--timings"]
    ratios = []
    for _ in range(TURNS):
        laps = subprocess.run(command, capture_output=True, text=True, check=True).stderr
        started = time.perf_counter()
        ecopace.plan(route, vehicle="tesla-model-3-2022", extra_time_percent=5)
        ratios.append(1000 * (time.perf_counter() - started) / sum(map(float, re.findall(r"([\d.]+) ms", laps))))
    print(f"a call takes {statistics.median(ratios):.2f} times the library's own time; at most 1.2 is the target")


if __name__ == "__main__":
    main(*sys.argv[1:])
