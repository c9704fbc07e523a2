"""A result as plain HTML and SVG, which a notebook shows with no script and no plotting library."""

import html
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

_WIDTH, _HEIGHT, _LEFT, _TOP, _BOTTOM = 720, 130, 52, 24, 38
_COLOURS = ("#0072b2", "#d55e00")
_MOST_POINTS = 1500

# A label, and the lines under it. A second line is red.
Panel = tuple[str, list[NDArray[Any]]]


def _ticks(low: float, high: float, most: int) -> NDArray[Any]:
    rough = (high - low) / most
    step = next(step for step in np.array([1, 2, 5, 10]) * 10 ** np.floor(np.log10(rough)) if step >= rough)
    return np.asarray(step * np.arange(np.ceil(low / step), np.floor(high / step) + 1) + 0.0)


def _span(values: NDArray[Any]) -> tuple[float, float]:
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    return (low, high) if high - low > 1e-9 * max(abs(high), 1) else (low - 1, high + 1)


def _path(xs: NDArray[Any], ys: NDArray[Any]) -> str:
    """A long line keeps the lowest and the highest point of each stretch."""
    known = np.flatnonzero(np.isfinite(ys))
    stretches = np.array_split(known, min(len(known), _MOST_POINTS // 2))
    rows = sorted({int(part[pick(ys[part])]) for part in stretches for pick in (np.argmin, np.argmax)})
    return "M" + "L".join(f"{xs[row]:.1f},{ys[row]:.1f}" for row in rows)


def figure(label: str, values: NDArray[Any], panels: Iterable[Panel]) -> str:
    """Panels over one x axis. One with no numbers is left out."""
    across, parts, top = _span(values), [], 0
    xs = np.interp(values, across, (_LEFT, _WIDTH - 12))
    for title, lines in panels:
        if not np.isfinite(lines[0]).any():
            continue
        up, edges = _span(np.concatenate(lines)), (top + _HEIGHT, top + _TOP)
        parts.append(f'<text x="{_LEFT}" y="{top + 16}">{title}</text>')
        for tick in _ticks(*up, 4):
            y = np.interp(tick, up, edges)
            parts.append(f'<path d="M{_LEFT},{y:.1f}H{_WIDTH}" stroke="#8884"/>')
            parts.append(f'<text x="{_LEFT - 5}" y="{y + 4:.1f}" text-anchor="end">{tick:g}</text>')
        for line, colour in zip(lines, _COLOURS):
            if np.isfinite(line).any():
                path = _path(xs, np.interp(line, up, edges))
                parts.append(f'<path d="{path}" fill="none" stroke="{colour}" stroke-width="1.5"/>')
        top += _HEIGHT
    for tick in _ticks(*across, 8):
        x = np.interp(tick, across, (_LEFT, _WIDTH - 12))
        parts.append(f'<text x="{x:.1f}" y="{top + 16}" text-anchor="middle">{tick:g}</text>')
    parts.append(f'<text x="{_WIDTH / 2}" y="{top + 33}" text-anchor="middle">{label}</text>')
    style = f"max-width: {_WIDTH}px; font: 12px sans-serif; fill: currentColor"
    return f'<svg viewBox="0 0 {_WIDTH} {top + _BOTTOM}" style="{style}">{"".join(parts)}</svg>'


def facts(title: str, rows: Iterable[tuple[str, str]]) -> str:
    style = "text-align: left; vertical-align: top; padding-right: 1em"
    row = f'<tr><th style="{style}; white-space: nowrap">{{}}</th><td style="{style}">{{}}</td></tr>'
    cells = "".join(row.format(html.escape(label), html.escape(text)) for label, text in rows)
    return f"<p><b>{html.escape(title)}</b></p><table>{cells}</table>"
