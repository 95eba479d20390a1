"""Condenses the studies' tables into the figures of docs/accuracy.md."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import crossed
import offline
import online
from harness import Estimate, Table

# An example is solved when detect, scan and the best rival all locate it this often at every d.
SOLVED = 0.99

# A lead is marked when it is more than this many standard errors.
LEAD = 3

# A change is strong when every monitor's mean delay is at most this many rows.
PROMPT = 5

CHANGES = {
    "cauchy_location": "Cauchy, shifted", "cauchy_scale": "Cauchy, scale doubled",
    "dirichlet": "Dirichlet, made sparser", "sparse_mean": "Gaussian, a twentieth of the columns shifted",
    "cauchy_gaussian_mix": "Gaussian and Cauchy columns, shifted", "gaussian_location": "Gaussian, shifted",
    "gaussian_scale": "Gaussian, scale doubled", "spiked_covariance": "a spike added to the covariance",
    "same_marginals": "columns become correlated", "laplace_location": "Laplace, shifted",
    "bernoulli_gaussian": "fewer zeros", "gaussian_mixture": "Gaussian, a tenth of the values shifted far",
}


def bare(cell: Any) -> str:
    """A cell without its standard error."""
    return f"{cell.mean:.{cell.digits}f}" if isinstance(cell, Estimate) else str(cell)


def least(cells: Sequence[Any]) -> str:
    return bare(min(cells, key=float))


def most(cells: Sequence[Any]) -> str:
    return bare(max(cells, key=float))


def span(cells: Sequence[Any]) -> str:
    return least(cells) if least(cells) == most(cells) else f"{least(cells)} to {most(cells)}"


def versus(own: Estimate, scan: Estimate, rival: Estimate) -> str:
    """The three rates. A clear leader between the first and the last is in bold."""
    margin = LEAD * math.hypot(own.error, rival.error)
    first, last = (f"**{bare(rate)}**" if rate.mean - other.mean > margin else bare(rate)
                   for rate, other in ((own, rival), (rival, own)))
    return f"{first} / {bare(scan)} / {last}"


def locating(table: Table) -> dict[str, object]:
    solved, rows, deficits = [], [], []
    for example, change in CHANGES.items():
        cells = [table.where("example", f"`{example}`").where("d", d) for d in offline.DIMENSIONS]
        rates = [(*cell.cells("`detect`", "`location`"),
                  max(cell.cells(*offline.PAPER_RIVALS, *offline.FAIR_RIVALS), key=float)) for cell in cells]
        deficits += [max(scan.mean, rival.mean) - own.mean for own, scan, rival in rates]
        if all(rate.mean >= SOLVED for cell in rates for rate in cell):
            solved.append(f"`{example}`")
        else:
            rows.append([f"`{example}`", change, *(versus(*cell) for cell in rates)])
    paper, raw, own = ([float(cell) for cell in table.cells(name)]
                       for name in ("paper", "`raw_location`", "`location`"))
    return {"solved": ", ".join(solved), "solved_rate": SOLVED, "lead": LEAD, "deficit": f"{max(deficits):.3f}",
            "contested": Table(["example", "change", *(f"d = {d}" for d in offline.DIMENSIONS)], rows),
            "error": f"{max(cell.error for cell in table.cells(*table.header[3:])):.3f}",
            "paper_rivals": most(table.cells(*offline.PAPER_RIVALS)),
            "raw_over_paper": "{:+.3f} to {:+.3f}".format(*(f(a - b for a, b in zip(raw, paper)) for f in (min, max))),
            "own_over_raw": "{:+.3f} to {:+.3f}".format(*(f(a - b for a, b in zip(own, raw)) for f in (min, max)))}


def covering(table: Table) -> dict[str, object]:
    widest = max(table.cells("mean splits"), key=float)
    return {"coverage": span(table.cells("coverage")), "splits": span(table.cells("mean splits")),
            "widest": table.where("mean splits", widest).cells("example")[0]}


def gaps(table: Table) -> dict[str, object]:
    permuted = table.cells("`permutation`", "correlated columns", "`max_lag=1`", "`Monitor(window=40)`")
    return {"permuted": span(permuted), "hac": span(table.cells("`hac`")), "whitened": span(table.cells("`whitened`"))}


def awkward(table: Table) -> Table:
    rows = (table.where("question", question) for question in crossed.QUESTIONS)
    return Table(["question", "none or one of them", "all four"],
                 ([*row.cells("question"), span(row.cells("plain", *crossed.TROUBLES)), span(row.cells("all four"))]
                  for row in rows))


def warning(autocorrelation: Table, trends: Table) -> Table:
    def rates(table: Table, heading: str, present: bool) -> list[Any]:
        sizes = (size for size in table.cells(heading) if bool(size) == present)
        return table.where(heading, *sizes).cells("`test` warns", "`segment` warns")

    def sizes(table: Table, heading: str) -> str:
        return span([size for size in table.cells(heading) if size])

    return Table(["rows", "`test` or `segment` warns"], [
        [f"AR(1) at {sizes(autocorrelation, 'AR(1) of rows')}", span(rates(autocorrelation, "AR(1) of rows", True))],
        [f"a linear trend of {sizes(trends, 'slope')} standard deviations a row", span(rates(trends, "slope", True))],
        ["independent, with or without a shift",
         span(rates(autocorrelation, "AR(1) of rows", False) + rates(trends, "slope", False))]])


def empirical(table: Table) -> dict[str, object]:
    independent = table.where("AR(1) of rows", 0)
    rows, halves = independent.cells("reference rows"), independent.cells("middle half of the references")
    return {"mean": span(table.cells("mean run length")), "short": rows[0], "short_half": halves[0],
            "long": rows[-1], "long_half": halves[-1]}


def watching(table: Table) -> dict[str, object]:
    monitors = ("as published", *online.NAMES)
    strong, weak = Table(table.header, []), []
    for example in online.PUBLISHED:
        for d in offline.DIMENSIONS:
            cell = table.where("example", f"`{example}`").where("d", d)
            if all(float(delay) <= PROMPT for delay in cell.cells("delay")):
                strong.rows += cell.rows
            else:
                weak.append([f"`{example}`", d, *cell.cells("delay")])
    measures = ("run length", "false alarms", "not detected")
    overall = ([name, *(span(table.where("monitor", name).cells(measure)) for measure in measures),
                span(strong.where("monitor", name).cells("delay"))] for name in monitors)
    return {"overall": Table(["monitor", *measures, "delay on strong changes"], overall),
            "weak": Table(["example", "d", *monitors], weak), "prompt": PROMPT,
            "cells": len(table.rows) // len(monitors), "strong": len(strong.rows) // len(monitors)}


def figures(tables: Mapping[str, Table]) -> dict[str, object]:
    return {"locating": locating(tables["localization"]), "covering": covering(tables["coverage"]),
            "gaps": gaps(tables["size_with_gaps"]), "awkward": awkward(tables["awkward_data"]),
            "warning": warning(tables["autocorrelation"], tables["trends"]),
            "empirical": empirical(tables["empirical_run_lengths"]), "watching": watching(tables["comparison"]),
            "classes": span(tables["detect_classes"].cells("found")),
            "late_jump": span(tables["detect_late_jump"].cells("found")),
            "one_event": span(tables["delays"].cells("exactly one event"))}
