"""The time of a wide sweep on two snapshots, as a multiple of the time to import Aer."""

from statistics import median

from tests.benchmarks.processes import DEUTSCH, IMPORT_AER, usage

SWEEP = (
    "sweep --algorithm bernstein-vazirani --inputs 10..100:10 --seed 1 "
    "--backend fake_kingston --backend fake_torino"
)
MOST_IMPORTS = 300


def measure():
    unit = median(usage(IMPORT_AER).seconds for _ in range(5))
    seconds = usage([DEUTSCH, *SWEEP.split()]).seconds
    print(f"deutsch {SWEEP}")
    print(f"{seconds:.1f} s, or {seconds / unit:.0f} imports of Aer; at most {MOST_IMPORTS}")
    return ["sweep of 10 to 100 bits on two snapshots"] * (seconds > MOST_IMPORTS * unit)
