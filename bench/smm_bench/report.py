"""Statistics, the check of answers, and Markdown."""

from collections.abc import Iterable, Sequence

import numpy as np

# Two objectives agree within this, times 1 + |objective|.
AGREEMENT = 1e-6
# Of fewer times, no 99th percentile is shown.
LEAST_FOR_P99 = 100


def agrees(objective: float, reference: float) -> bool:
    return abs(objective - reference) <= AGREEMENT * (1 + abs(reference))


def require_agreement(what: str, objective: float, reference: float) -> None:
    if not agrees(objective, reference):
        raise RuntimeError(f"{what}: objective {objective!r} where {reference!r} was expected")


def median(values: Iterable[float]) -> float:
    return float(np.median(list(values)))


def geometric_mean(values: Iterable[float]) -> float:
    return float(np.exp(np.mean(np.log(list(values)))))


def figure(value: float) -> str:
    """Three significant digits, or all before the point."""
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:#.3g}".rstrip(".")


def ratio(value: float) -> str:
    return f"{value:.2f}×" if 0.1 <= value < 10 else f"{figure(value)}×"


def mean_ratio(ratios: Sequence[float]) -> str:
    """The geometric mean, or nothing of none."""
    return ratio(geometric_mean(ratios)) if ratios else ""


def spread(values: Sequence[float], unit: float = 1.0) -> str:
    """The median, and half the interquartile range as a share of it."""
    low, middle, high = np.percentile(values, [25, 50, 75])
    return f"{figure(middle / unit)} ±{(high - low) / 2 / middle:.0%}"


def table(caption: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    lines = [list(header), *([str(cell) for cell in row] for row in rows)]
    widths = [max(3, *map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])])
    print(caption, end="\n\n")
    for first, *rest in lines:
        cells = [first.ljust(widths[0]), *map(str.rjust, rest, widths[1:])]
        print("|", " | ".join(cells), "|")
    print(flush=True)
