"""Draws the benchmarks' pictures from the files that scripts/bench.sh leaves: plots.py paper|peers FOLDER."""
import json
import sys
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

METHODS = {"Hpgncm": ("HPGNCM", "tab:blue"), "Pgn2cm": ("PGN2CM", "tab:orange")}
STEPS = {"Start": ("start", "*"), "NegativeCurvature": ("oracle's direction", "^"),
         "ProximalGradient": ("proximal gradient", "o"), "NewtonCgCurvature": ("Capped CG's curvature", "v"),
         "NewtonCg": ("Newton-CG", "s")}
PEERS = {"glmnet": "o", "scikit-learn": "s", "LIBLINEAR": "^", "ML.NET": "D"}


def save(figure: Figure, path: Path) -> None:
    figure.savefig(path, dpi=80)
    print(f"Wrote {path}", file=sys.stderr)


def panels(folder: Path, name: str) -> tuple[Figure, list[Axes], dict[str, np.ndarray]]:
    figure = Figure(figsize=(12, 3.7), layout="constrained")
    traces = {method: np.genfromtxt(folder / "traces" / f"{name}-{method}.csv", delimiter=",", names=True, dtype=None,
                                    encoding="utf-8") for method in METHODS}
    return figure, figure.subplots(1, 3), traces


def escape(folder: Path) -> None:
    figure, axes, traces = panels(folder, "escape")
    x1, x2 = np.meshgrid(np.linspace(1.8, 3.5, 100), np.linspace(-3.5, -1.8, 100))
    wells = ((x1 - 1) * (x1 - 3)) ** 2 + ((x2 + 1) * (x2 + 3)) ** 2
    for plot, (method, (label, colour)) in zip(axes, METHODS.items()):
        trace = traces[method]
        plot.contour(x1, x2, wells, np.arange(0.1, 2, 0.25), colors="0.85", linewidths=0.8)
        plot.plot(trace["x1"], trace["x2"], color=colour, linewidth=1)
        for step, (meaning, marker) in STEPS.items():
            if len(points := trace[trace["step"] == step]):
                plot.plot(points["x1"], points["x2"], marker, markersize=8, markerfacecolor="none", color=colour, label=meaning)
        plot.set(title=f"{label}'s iterates", xlabel="$x_1$", ylabel="$x_2$")
        plot.legend(loc="center left", fontsize=9)
        axes[2].plot(trace["iteration"], trace["objective"], ".-", color=colour, label=label)
    axes[2].set(title="Objective", xlabel="iteration")
    axes[2].xaxis.get_major_locator().set_params(integer=True)
    axes[2].legend()
    save(figure, folder / "paper-escape.png")


def decay(folder: Path, name: str) -> None:
    figure, axes, traces = panels(folder, name)
    relaxed = [("proximal", r"$\Vert G_t(x)\Vert$"), ("weak", r"$\Vert g^\varepsilon(x)\Vert$")]
    for plot, (method, (label, colour)), (column, symbol) in zip(axes, METHODS.items(), relaxed):
        trace = traces[method]
        plot.semilogy(trace["iteration"], trace["subgradient"], color="0.7", linewidth=3, label=r"$\Vert g(x)\Vert$")
        plot.semilogy(trace["iteration"], trace[column], color=colour, linewidth=1, label=symbol)
        plot.set_title(f"{label}'s first phase")
        axes[2].semilogy(trace["iteration"], np.maximum(trace["distance"], 1e-16), color=colour, label=label)
    axes[2].set_title(r"$\Vert x - \bar{x}\Vert$")
    for plot in axes:
        plot.set_xlabel("iteration")
        plot.xaxis.get_major_locator().set_params(integer=True, nbins=5)
        plot.legend(loc="lower left")
    if name == "student":
        axes[2].set(xscale="log", xlim=(10, None))
    save(figure, folder / f"paper-{name}.png")


def paper(folder: Path) -> None:
    escape(folder)
    decay(folder, "toy")
    decay(folder, "student")


def peers(folder: Path) -> None:
    figure = Figure(figsize=(11, 3.9), layout="constrained")
    axes = figure.subplots(1, 2, sharex=True)
    for plot, job, title in zip(axes, ("fit", "path"), ("One fit", "A path of 100 lambdas")):
        results = {file.stem.split("-")[0]: json.loads(file.read_text())["runs"] for file in sorted(folder.glob(f"*-{job}.json"))}
        for number, (peer, marker) in enumerate(PEERS.items()):
            plot.plot([], [], marker, color=f"C{number}", label=peer)
            for row, runs in enumerate(results.values()):
                if run := runs.get(peer):
                    plot.plot(run["seconds"] / runs["L1Native"]["seconds"], row, marker, color=f"C{number}", markersize=8,
                              fillstyle="full" if run["accurate"] else "none")
        plot.axvline(1, color="black", linewidth=1)
        plot.set(title=title, xscale="log", xlabel="peer's time / L1Native's (hollow: short of the accuracy)")
        plot.set_yticks(range(len(results)), results)
        plot.xaxis.set_major_formatter("{x:g}")
        plot.invert_yaxis()
        plot.grid(color="0.9")
    axes[1].legend(loc="upper left", bbox_to_anchor=(1, 1))
    save(figure, folder / "peers.png")


if __name__ == "__main__":
    {"paper": paper, "peers": peers}[sys.argv[1]](Path(sys.argv[2]))
