"""Draws each engine's speed on columns as rows of dots."""

from importlib import import_module
from pathlib import Path
from statistics import geometric_mean
from typing import Any

from .column_cells import OURS, PEERS, Cell
from .columns import Races
from .race import Cache

# Those of the other charts, which stay apart for colour-blind readers.
COLOURS = dict(zip((OURS, *PEERS), ("#d55e00", "#0072b2", "#009e73", "#cc79a7"), strict=True))
TICKS = [0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100]


def draw_panel(axes: Any, title: str, cells: list[Cell]) -> None:
    """A dot is the mean over the needles' lengths, or over the sets' sizes."""
    labels = list(dict.fromkeys(cell.rows for cell in cells))
    for engine, colour in COLOURS.items():
        if engine in cells[0].speeds[Cache.COLD]:
            speeds = [
                geometric_mean(
                    cell.speeds[Cache.COLD][engine] for cell in cells if cell.rows == label
                )
                for label in labels
            ]
            size = 130 if engine == OURS else 55
            axes.scatter(speeds, labels, s=size, color=colour, label=engine, zorder=2)
    axes.set_title(title, loc="left", fontsize=12, fontweight="bold")
    axes.set_ylim(len(labels) - 0.5, -0.5)
    axes.set_xscale("log")
    axes.grid(color="0.88")
    axes.tick_params(which="both", length=0)
    axes.spines[:].set_visible(False)


def draw(races: Races, path: Path) -> None:
    settings = {"svg.fonttype": "none", "svg.hashsalt": "bmsearch", "font.size": 12}
    import_module("matplotlib").rcParams.update(settings)
    figure = import_module("matplotlib.figure").Figure(figsize=(8.5, 6.6), layout="constrained")
    figure.get_layout_engine().set(w_pad=0.15, h_pad=0.08)
    panels = figure.subplots(3, sharex=True)
    draw_panel(panels[0], "One needle of 4 to 16 bytes", races.one_needle)
    draw_panel(panels[1], "The same, ignoring case", races.any_case)
    draw_panel(panels[2], "Any of 10 to 10,000 words, building included", races.sets)

    low, high = panels[2].get_xlim()
    ticks = [tick for tick in TICKS if low <= tick <= high]
    panels[2].set_xticks(ticks, [f"{tick:g}" for tick in ticks])
    panels[2].set_xticks([], minor=True)
    panels[2].set_xlabel("Speed on one thread, with a cold cache (GB/s)")
    figure.suptitle("Finding the rows of a column that match", fontsize=15)
    handles, names = panels[0].get_legend_handles_labels()
    figure.legend(handles, names, loc="outside lower center", ncols=len(names), frameon=False)
    figure.savefig(path, metadata={"Date": None, "Creator": None})
