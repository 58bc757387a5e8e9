"""Draws docs/images/kernel-speed.png from kernel-speed.csv. It needs Matplotlib."""
import csv
from pathlib import Path

from matplotlib.figure import Figure

FOLDER = Path(__file__).parent
TICKS = [0.5, 1, 2, 4]

with open(FOLDER / "kernel-speed.csv", encoding="utf-8") as file:
    rows = list(csv.DictReader(file))

figure = Figure(figsize=(10, 7), layout="constrained")
axes = figure.subplots()
for peer in dict.fromkeys(row["peer"] for row in rows):
    cases = [row for row in rows if row["peer"] == peer]
    names = [f"{case['kernel']}, {case['size']}" for case in cases]
    axes.scatter([float(case["times_as_fast"]) for case in cases], names, label=peer)

axes.axvline(1, color="black", linewidth=1)
axes.set_xscale("log")
axes.set_xticks(TICKS, labels=TICKS)
axes.minorticks_off()
axes.invert_yaxis()
axes.grid(alpha=0.3)
axes.set_xlabel("How many times as fast L1Native is, on one thread")
axes.legend(title="Against", loc="lower right")
figure.savefig(FOLDER.parent / "images" / "kernel-speed.png", dpi=80)
