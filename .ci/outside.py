"""Has other programs read what loopfront writes. Usage: outside.py PROGRAM"""

import csv
import math
import subprocess
import sys
import tempfile
from pathlib import Path

import highspy
import openpyxl


def explore(program: str, instance: str, run: Path, flags: list[str]) -> list[dict[str, str]]:
    subprocess.run([program, "explore", instance, "--out", run, "--quiet", *flags], check=True)
    with (run / "front.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def check_workbook(program: str, folder: Path) -> None:
    front = explore(program, "instances/europe", folder / "run", ["--generations", "2"])
    book = openpyxl.load_workbook(folder / "run" / "report.xlsx")
    costs = {int(row["plan"]): float(row["cost"]) for row in front}
    totals = [row for row in book["Costs"].values if row[2] == "All periods"]
    assert len(totals) == 3
    for _, plan, _, *parts, total in totals:
        assert isinstance(plan, int) and isinstance(total, (int, float))
        assert math.isclose(total, costs[plan])
        assert math.isclose(sum(float(str(part)) for part in parts), total)
    assert all(sheet.freeze_panes for sheet in book)
    assert all(sheet.auto_filter.ref for sheet in book.worksheets[1:])


def check_export(program: str, folder: Path, instance: str, delay: str) -> None:
    front = explore(program, instance, folder / "run", ["--delay", delay])
    # A design's slowest row may lie within HiGHS's tolerance of a jump, so take its fastest.
    fastest = list({row["design"]: row for row in front}.values())
    for row, ending in [(front[0], "mps"), (fastest[len(fastest) // 2], "lp"), (front[-1], "mps")]:
        model = folder / f"model.{ending}"
        limit = str(float(row["delay"]) + 1e-7)
        command = [program, "export", instance, "--format", ending, "--delay", delay]
        model.write_bytes(subprocess.check_output([*command, "--max-delay", limit]))
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("mip_rel_gap", 0)
        assert highs.readModel(str(model)) == highspy.HighsStatus.kOk
        highs.run()
        optimum = highs.getInfo().objective_function_value
        assert math.isclose(optimum, float(row["cost"]), rel_tol=5e-5), (instance, row, optimum)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        check_workbook(sys.argv[1], Path(name))
        for example in ("tiny", "starter", "wang-hsu"):
            for measure in ("total", "worst"):
                check_export(sys.argv[1], Path(name), f"instances/{example}", measure)
    print("openpyxl and HiGHS agree with front.csv")
