#!/usr/bin/env python3
"""Writes reports/designs.md and its plot, and first makes any design that data/designs lacks.

Run it from the root of the project. It needs matplotlib.
"""

import csv
import re
import time
from pathlib import Path

import matplotlib.pyplot as plt
from command import Record, wmin
from matplotlib.axes import Axes

# N, K, the Eb/N0 in dB that is designed for, and the errors of the plain simulation.
SIZES = [
    (64, 32, 4.0, 4000),
    (128, 64, 3.5, 2000),
    (256, 64, 2.5, 2000),
    (256, 128, 3.0, 1200),
    (256, 171, 3.5, 2000),
    (1024, 512, 2.0, 500),
]

# Every design has seed 0.
FRESH_SEED = 4242

HEAD = """# Our designs beside the best published ones

Made by `scripts/design_report.py`, with L = 32. Each design is the default run of `wmin design`,
timed on two cores, and is in [`data/designs`](../data/designs). Its rate is from a plain simulation
on a seed that the design never saw. The published designs are those of You et al.,
barryu9/polar-subcode-design, with their own rates and times, which come without intervals.

| code | dB | their BLER | ours | 95% interval | ratio | their d, A | ours | their seconds | ours |
|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|"""

TAIL = """
![The curves](designs.svg)

Our curves are rare-event estimates. A design is made for one SNR, marked by the line. Where it has
a smaller distance than the published code, expect it to lose at a higher SNR, and design for that
instead."""


def published(n: int, k: int) -> list[Record]:
    lines = Path("tests/reference/published-designs.csv").read_text().splitlines()
    rows = csv.DictReader(line for line in lines if not line.startswith("#"))
    return [row for row in rows if (int(row["n"]), int(row["k"])) == (n, k)]


def designed(n: int, k: int, ebn0: float) -> tuple[Path, str]:
    """The design file, and the seconds that its first line records."""
    path, command = Path(f"data/designs/{n}-{k}.ron"), f"design -N {n} -K {k} --ebn0 {ebn0}"
    if not path.exists():
        start = time.monotonic()
        wmin(f"{command} --save {path}")
        seconds = time.monotonic() - start
        path.write_text(f"// wmin {command}, in {seconds:.0f} s on two cores\n{path.read_text()}")
    return path, re.findall(r"in (\d+) s", path.read_text())[0]


def draw(axes: Axes, path: Path, rows: list[Record], ebn0: float) -> None:
    size, theirs = f"-N {rows[0]['n']} -K {rows[0]['k']}", [float(row["ebn0_db"]) for row in rows]
    grid = ",".join(map(str, theirs))
    ours = wmin(f"simulate {path} --rare --precision 0.3 --ebn0 {grid} --seed {FRESH_SEED}")[0]
    rates = [point["bler"] for point in ours["points"]]
    below = [point["bler"] - point["bler_low"] for point in ours["points"]]
    above = [point["bler_high"] - point["bler"] for point in ours["points"]]
    axes.errorbar(theirs, rates, [below, above], fmt="o-", mfc="white", label="wmin design")
    axes.plot(theirs, [float(row["bler"]) for row in rows], "s-", ms=4, label="You et al.")
    bound = wmin(f"bounds {size} --ebn0 {grid}")[0]["points"]
    axes.plot(theirs, [point["rcu"] for point in bound], "k-.", lw=1, label="RCU bound")
    axes.axvline(ebn0, color="grey", lw=0.8)
    axes.set(title=f"({ours['n']},{ours['k']})", yscale="log", ylim=(min(rates) / 8, 0.1))
    axes.grid(alpha=0.3)


def main() -> None:
    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "wmin"})
    figure, panels = plt.subplots(2, 3, figsize=(11, 7), layout="constrained")
    designs, lines = [designed(n, k, ebn0) for n, k, ebn0, _ in SIZES], [HEAD]
    for (n, k, ebn0, errors), (path, seconds), axes in zip(
        SIZES, designs, panels.flat, strict=True
    ):
        rows = published(n, k)
        row = next(row for row in rows if float(row["ebn0_db"]) == ebn0)
        point = wmin(f"simulate {path} --ebn0 {ebn0} --errors {errors} --seed {FRESH_SEED}")[0][
            "points"
        ][0]
        counted, rate = wmin(f"count {path}")[0], float(row["bler"])
        cells = [
            f"({n},{k})",
            f"{ebn0:g}",
            f"{rate:.2e}",
            f"{point['bler']:.2e}",
            f"{point['bler_low']:.2e} to {point['bler_high']:.2e}",
            f"{point['bler'] / rate:.2f}",
            f"{row['d_min']}, {row['a_dmin']}",
            f"{counted['d_min']}, {counted['a_dmin']}",
            f"{float(row['design_seconds']):.0f}",
            seconds,
        ]
        lines.append(f"| {' | '.join(cells)} |")
        print(lines[-1], flush=True)
        draw(axes, path, rows, ebn0)
    panels.flat[0].legend()
    figure.supxlabel("Eb/N0 (dB)")
    figure.supylabel("BLER")
    figure.savefig("reports/designs.svg", metadata={"Date": None})
    Path("reports/designs.md").write_text("\n".join([*lines, TAIL, ""]))


if __name__ == "__main__":
    main()
