"""Times handing over a million lanes from a DataFrame, against reading them from CSV."""

import statistics
import tempfile
import time
from pathlib import Path

import numpy
import pandas
import polars

import loopfront

PLANTS = 200
CUSTOMERS = 5000
TURNS = 5


def network() -> dict[str, pandas.DataFrame]:
    random = numpy.random.default_rng(1)
    plants = [f"Plant {number}" for number in range(PLANTS)]
    customers = [f"Customer {number}" for number in range(CUSTOMERS)]
    roles = ["plant"] * PLANTS + ["customer"] * CUSTOMERS
    lanes = pandas.MultiIndex.from_product([plants, customers], names=["from", "to"])
    costs = random.uniform(1, 50, len(lanes)).round(2)
    times = random.uniform(1, 30, len(lanes)).round(1)
    return {
        "sites": pandas.DataFrame({"site": plants + customers, "role": roles}),
        "demand": pandas.DataFrame({"customer": customers, "quantity": 10}),
        "lanes": lanes.to_frame(index=False).assign(unit_cost=costs, time=times),
    }


def seconds(data: Path | dict[str, pandas.DataFrame] | dict[str, polars.DataFrame]) -> float:
    start = time.perf_counter()
    loopfront.read(data)
    return time.perf_counter() - start


def main() -> None:
    frames = network()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for table, frame in frames.items():
            frame.to_csv(folder / f"{table}.csv", index=False)
        in_polars = {table: polars.read_csv(folder / f"{table}.csv") for table in frames}
        turns = [(seconds(folder), seconds(frames), seconds(in_polars)) for _ in range(TURNS)]
    for column, source in enumerate(["CSV", "pandas", "polars"]):
        took = statistics.median(turn[column] for turn in turns)
        ratio = statistics.median(turn[column] / turn[0] for turn in turns)
        print(f"{source:7} {took:.2f} s  {ratio:.2f}×")


if __name__ == "__main__":
    main()
