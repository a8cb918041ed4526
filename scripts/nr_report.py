#!/usr/bin/env python3
"""Writes reports/5g.csv and its plot: the distances of the 5G codes.

Run it from the root of the project. It needs matplotlib.
"""

import csv

import matplotlib.pyplot as plt
from command import wmin

UCI_PAYLOADS = "12-32,36:4:64,80:16:256,320:64:1024,1200,1400,1706"

# The flags of each channel. A sweep skips the sizes that do not exist.
CHANNELS = {
    "dci": "-A 12-140 -E 108,216,432,864,1728",
    "pbch": "",
    "uci": f"-A {UCI_PAYLOADS} -E 54,108,216,432,864,1728,3456",
}

COLUMNS = ["mother_length", "rate_matching", "segments", "d_min", "a_dmin"]


def main() -> None:
    counts = {name: wmin(f"count --family nr-{name} {flags}") for name, flags in CHANNELS.items()}
    with open("reports/5g.csv", "w", newline="") as file:
        table = csv.writer(file, lineterminator="\n")
        table.writerow(["channel", "A", "E", *COLUMNS])
        for name, records in counts.items():
            table.writerows([name, *(it[key] for key in ["k", "n", *COLUMNS])] for it in records)

    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "wmin"})
    figure, panels = plt.subplots(1, 2, figsize=(11, 4.8), layout="constrained")
    for axes, name in zip(panels, ["dci", "uci"], strict=True):
        for length in sorted({record["n"] for record in counts[name]}, reverse=True):
            own = [record for record in counts[name] if record["n"] == length]
            payloads, distances = [it["k"] for it in own], [it["d_min"] for it in own]
            axes.plot(payloads, distances, ".-", ms=3, lw=1, label=f"E = {length}")
        scale = "log" if name == "uci" else "linear"
        axes.set(title=name.upper(), xlabel="payload A", ylabel="d_min", xscale=scale, yscale="log")
        axes.grid(alpha=0.3, which="both")
        axes.legend(fontsize="small", ncols=2)
    figure.savefig("reports/5g.svg", metadata={"Date": None})


if __name__ == "__main__":
    main()
