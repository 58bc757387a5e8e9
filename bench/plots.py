"""Draws the benchmarks' pictures: plots.py figures|tables|restoration DATA IMAGE_FOLDER.

"figures" draws the paper's figures from their traces. "tables" draws each picture whose CSV files are in the folder.
"restoration" labels the pictures in the file that the sample of that name writes.
"""
import csv
import sys
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import imread

Row = dict[str, str]
Traces = dict[str, np.ndarray]

DOTS_PER_INCH = 80
MARKERS = "os^Dv<PX"
PEERS = ["glmnet", "scikit-learn", "glum", "adelie", "skglm", "celer", "LIBLINEAR", "ML.NET"]
METHOD_COLOURS = {"Hpgncm": "tab:blue", "Pgn2cm": "tab:orange"}

# The legend's text and the marker for each kind of step.
STEPS = {
    "Start": ("start", "*"),
    "NegativeCurvature": ("oracle's direction", "^"),
    "ProximalGradient": ("proximal gradient", "o"),
    "NewtonCgCurvature": ("Capped CG's curvature", "v"),
    "NewtonCg": ("Newton-CG", "s"),
}

# The trace's column and the symbol of the residual that each method stops on.
STOPPING_RESIDUALS = {
    "Hpgncm": ("proximal", r"$\Vert G_t(x)\Vert$"),
    "Pgn2cm": ("weak", r"$\Vert g^\varepsilon(x)\Vert$"),
}

# A logarithmic axis cannot show a distance of 0.
LEAST_DISTANCE = 1e-16


def new_figure(panels: int, height: float = 3.2) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(12, height), layout="constrained")
    return figure, list(figure.subplots(1, panels, squeeze=False)[0])


def save(figure: Figure, path: Path) -> None:
    figure.savefig(path, dpi=DOTS_PER_INCH)
    print(f"Wrote {path}", file=sys.stderr)


# The paper's figures

def read_traces(folder: Path, name: str) -> Traces:
    return {
        method: np.genfromtxt(folder / f"{name}-{method}.csv", delimiter=",", names=True, dtype=None, encoding="utf-8")
        for method in METHOD_COLOURS
    }


def draw_iterates(plot: Axes, method: str, trace: np.ndarray) -> None:
    x1, x2 = np.meshgrid(np.linspace(1.8, 3.5, 100), np.linspace(-3.5, -1.8, 100))
    wells = ((x1 - 1) * (x1 - 3)) ** 2 + ((x2 + 1) * (x2 + 3)) ** 2
    plot.contour(x1, x2, wells, np.arange(0.1, 2, 0.25), colors="0.85", linewidths=0.8)

    colour = METHOD_COLOURS[method]
    plot.plot(trace["x1"], trace["x2"], color=colour, linewidth=1)
    for step, (label, marker) in STEPS.items():
        points = trace[trace["step"] == step]
        if len(points):
            plot.plot(points["x1"], points["x2"], marker, markersize=8, fillstyle="none", color=colour, label=label)
    plot.set(title=f"{method.upper()}'s iterates", xlabel="$x_1$", ylabel="$x_2$")
    plot.legend(loc="center left", fontsize=9)


def escape_figure(traces: Traces) -> Figure:
    figure, (*method_plots, objectives) = new_figure(panels=3, height=3.7)
    for plot, (method, trace) in zip(method_plots, traces.items()):
        draw_iterates(plot, method, trace)
        colour = METHOD_COLOURS[method]
        objectives.plot(trace["iteration"], trace["objective"], ".-", color=colour, label=method.upper())
    objectives.set(title="Objective", xlabel="iteration")
    objectives.xaxis.get_major_locator().set_params(integer=True)
    objectives.legend()
    return figure


def decay_figure(traces: Traces) -> Figure:
    figure, (*method_plots, distances) = new_figure(panels=3, height=3.7)
    for plot, (method, trace) in zip(method_plots, traces.items()):
        column, symbol = STOPPING_RESIDUALS[method]
        colour = METHOD_COLOURS[method]
        iterations = trace["iteration"]
        plot.semilogy(iterations, trace["subgradient"], color="0.7", linewidth=3, label=r"$\Vert g(x)\Vert$")
        plot.semilogy(iterations, trace[column], color=colour, linewidth=1, label=symbol)
        plot.set_title(f"{method.upper()}'s first phase")
        distances.semilogy(iterations, trace["distance"].clip(LEAST_DISTANCE), color=colour, label=method.upper())
    distances.set_title(r"$\Vert x - \bar{x}\Vert$")

    for plot in figure.axes:
        plot.set_xlabel("iteration")
        plot.xaxis.get_major_locator().set_params(integer=True, nbins=5)
        plot.legend(loc="lower left")
    return figure


def draw_figures(data: Path, images: Path) -> None:
    save(escape_figure(read_traces(data, "escape")), images / "paper-escape.png")
    save(decay_figure(read_traces(data, "toy")), images / "paper-toy.png")

    student = decay_figure(read_traces(data, "student"))
    student.axes[-1].set(xscale="log", xlim=(10, None))
    save(student, images / "paper-student.png")


def restoration_figure(stacked: Path) -> Figure:
    titles = ["The picture", "What was seen", "Least squares", "Student's t"]
    figure, plots = new_figure(panels=len(titles))
    for plot, title, picture in zip(plots, titles, np.split(imread(stacked), len(titles))):
        plot.imshow(picture, cmap="gray", vmin=0, vmax=255)
        plot.set(title=title, xticks=[], yticks=[])
    return figure


# The pictures of the tables

def bars(plot: Axes, labels: list[str], series: dict[str, list[float]], title: str, mark: float | None = None) -> None:
    """A group of horizontal bars for each label, each with its value. A line across them shows `mark`."""
    thickness = 0.8 / len(series)
    for number, (name, values) in enumerate(series.items()):
        places = np.arange(len(labels)) + (number - (len(series) - 1) / 2) * thickness
        plot.bar_label(plot.barh(places, values, thickness, label=name), fmt="%.3g", padding=3, fontsize=9)
    if mark is not None:
        plot.axvline(mark, color="0.6", linewidth=1, zorder=0)
    if len(series) > 1:
        plot.legend(loc="upper center", bbox_to_anchor=(0.5, -0.1), ncols=len(series), frameon=False)
    plot.set_yticks(range(len(labels)), labels)
    plot.invert_yaxis()
    plot.margins(x=0.15)
    plot.set_title(title)


def texts(rows: list[Row], title: str) -> list[str]:
    return [row[title] for row in rows]


def numbers(rows: list[Row], title: str) -> list[float]:
    return [float(row[title]) for row in rows]


def draw_peers(plot: Axes, rows: list[Row], title: str) -> None:
    names = list(dict.fromkeys(texts(rows, "Case")))
    for number, peer in enumerate(PEERS):
        if peer not in texts(rows, "Peer"):
            continue
        style = {"marker": MARKERS[number], "color": f"C{number}", "linestyle": "", "markersize": 8}
        plot.plot([], [], label=peer, **style)
        for row in rows:
            if row["Peer"] == peer:
                fill = "none" if row["Error if inaccurate"] else "full"
                plot.plot(float(row["Time over ours"]), names.index(row["Case"]), fillstyle=fill, **style)

    plot.axvline(1, color="black", linewidth=1)
    plot.set(title=title, xscale="log", xlabel="peer's time / L1Native's (hollow: short of the accuracy)")
    plot.set_yticks(range(len(names)), [name.rpartition("-")[0] for name in names])
    plot.xaxis.set_major_formatter("{x:g}")
    plot.invert_yaxis()
    plot.grid(color="0.9")


def peers_figure(rows: list[Row]) -> Figure:
    figure, (fits, paths) = new_figure(panels=2, height=3.9)
    paths.sharex(fits)
    draw_peers(fits, [row for row in rows if row["Case"].endswith("-fit")], "One fit")
    draw_peers(paths, [row for row in rows if row["Case"].endswith("-path")], "A path of 100 lambdas")
    paths.legend(*fits.get_legend_handles_labels(), loc="upper left", bbox_to_anchor=(1, 1))
    return figure


def methods_figure(methods: list[Row], solvers: list[Row]) -> Figure:
    figure, (left, right) = new_figure(panels=2, height=3.7)
    bars(left, texts(methods, "Problem"), {"": numbers(methods, "Speed-up")}, "PGN2CM's time over Auto's")

    times: dict[str, list[float]] = {}
    for row in solvers:
        times.setdefault(row["Solver"], []).append(float(row["Mean, ms"]))
    operators = list(dict.fromkeys(texts(solvers, "Operator")))
    bars(right, operators, times, "Milliseconds for a mild problem on each operator")
    return figure


def threads_figure(threads: list[Row], folds: list[Row]) -> Figure:
    figure, (left, right) = new_figure(panels=2)
    bars(left, texts(threads, "Problem"), {"": numbers(threads, "Speed-up")}, "Speed-up on two threads", mark=1)
    costs = {
        "one thread": numbers(folds, "Ten folds on one thread, in paths"),
        "two threads": numbers(folds, "On two threads, in paths"),
    }
    bars(right, texts(folds, "Problem"), costs, "Time of ten folds, in paths", mark=10)
    return figure


def limits_figure(bandwidth: list[Row], growth: list[Row]) -> Figure:
    figure, (left, right) = new_figure(panels=2)
    shares = {product: numbers(bandwidth, f"{product}, % of bandwidth") for product in ("A x", "A'y")}
    bars(left, texts(bandwidth, "Operator"), shares, "Percent of the speed of memory")

    large = [row for row in growth if row["Growth of time"]]
    titles = [title for title in growth[0] if title.startswith("Growth of ")]
    factors = {title.removeprefix("Growth of "): numbers(large, title) for title in titles}
    bars(right, texts(large, "Problem"), factors, "Growth for ten times the data", mark=10)
    return figure


def robust_figure(robust: list[Row]) -> Figure:
    figure, (plot,) = new_figure(panels=1, height=4.2)
    labels = [f"{row['Rows x columns']}, {row['Outliers']}" for row in robust]
    errors = {loss: numbers(robust, loss) for loss in ("Student's t", "Huber", "Lasso")}
    bars(plot, labels, errors, "Error of the coefficients, over that of a lasso on clean data", mark=1)
    return figure


def paper_figure(paper: list[Row]) -> Figure:
    figure, (iterations, objectives, times) = new_figure(panels=3, height=4.4)
    for number, method in enumerate(dict.fromkeys(texts(paper, "Method"))):
        style = {"marker": MARKERS[number], "color": f"C{number}", "linestyle": "", "alpha": 0.7, "label": method}
        rows = [row for row in paper if row["Method"] == method]
        published = [row for row in rows if row["Iterations (paper)"]]
        iterations.loglog(numbers(published, "Iterations (paper)"), numbers(published, "Iterations"), **style)
        objectives.loglog(numbers(published, "Objective (paper)"), numbers(published, "Objective"), **style)

        # Each method stands a little to the right of the last, so that their marks do not hide each other.
        times.semilogy(np.array(numbers(rows, "dB")) + 1.5 * (number - 3.5), numbers(rows, "Seconds"), **style)

    iterations.axline((1e4, 1e4), (1e6, 1e6), color="black", linewidth=1)
    iterations.set(title="Iterations (equal on the line)", xlabel="the paper's", ylabel="ours")
    objectives.axline((1, 1), (10, 10), color="black", linewidth=1)
    objectives.set(title="Objectives (equal on the line)", xlabel="the paper's", ylabel="ours")
    times.set(title="Our time in each cell", xlabel="dynamic range, dB", ylabel="seconds")
    times.set_xticks(sorted(set(numbers(paper, "dB"))))
    times.legend(loc="upper left", bbox_to_anchor=(1, 1))
    return figure


def work_figure(work: list[Row]) -> Figure:
    operators = list(dict.fromkeys(texts(work, "Operator")))
    figure, plots = new_figure(panels=len(operators), height=3.4)
    for plot, operator in zip(plots, operators):
        for solver, colour in {"Auto": "tab:green", **METHOD_COLOURS}.items():
            rows = [row for row in work if (row["Operator"], row["Solver"]) == (operator, solver)]
            for count, style in (("Gradients", "-"), ("Hessian products", "--")):
                label = f"{solver.upper()}: {count.replace('Gradients', 'gradients')}"
                plot.plot(numbers(rows, "Milliseconds"), numbers(rows, count), style, color=colour, label=label)
        plot.sharex(plots[0])
        plot.sharey(plots[0])
        plot.set(title=operator, xlabel="milliseconds", xscale="log")
        plot.set_yscale("symlog", linthresh=1)
    plots[0].set(ylabel="count so far", ylim=(0, None))
    plots[-1].legend(loc="upper left", bbox_to_anchor=(1, 1), fontsize=9)
    return figure


# Each picture's name, its function, and the CSV files that the function takes.
PICTURES = [
    ("peers", peers_figure, ["peers"]),
    ("large-peers", peers_figure, ["large-peers"]),
    ("real-peers", peers_figure, ["real-peers"]),
    ("methods", methods_figure, ["methods", "solvers"]),
    ("threads", threads_figure, ["threads", "folds"]),
    ("limits", limits_figure, ["bandwidth", "growth"]),
    ("robust", robust_figure, ["robust"]),
    ("work", work_figure, ["work"]),
    ("paper-tables", paper_figure, ["paper-tables"]),
]


def read_rows(path: Path) -> list[Row]:
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def draw_tables(data: Path, images: Path) -> None:
    for name, draw, sources in PICTURES:
        paths = [data / f"{source}.csv" for source in sources]
        if all(path.exists() for path in paths):
            save(draw(*map(read_rows, paths)), images / f"{name}.png")


def main() -> None:
    match sys.argv[1:]:
        case ["figures", data, images]:
            draw_figures(Path(data), Path(images))
        case ["tables", data, images]:
            draw_tables(Path(data), Path(images))
        case ["restoration", stacked, images]:
            save(restoration_figure(Path(stacked)), Path(images) / "restoration.png")
        case _:
            sys.exit(__doc__)


if __name__ == "__main__":
    main()
