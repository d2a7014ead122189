"""A bar chart as an SVG file."""

import math
import pathlib
from typing import Mapping, Sequence

COLOURS = "#0072b2", "#e69f00"
LEFT, WIDTH, TOP, BAR = 150, 480, 36, 14


def write_bars(
    path: str, groups: Mapping[str, Sequence[float]], series: Sequence[str], axis: str
) -> None:
    """A group of bars for each name, and a dashed line at one."""
    largest = math.ceil(max(max(values) for values in groups.values()))
    pitch = BAR * (len(series) + 1)
    bottom = TOP + pitch * len(groups)
    parts = []

    def x(value: float) -> float:
        return round(LEFT + WIDTH * value / largest, 1)

    def text(left: float, top: float, words: object, anchor: str = "start") -> None:
        parts.append(f'<text x="{left}" y="{top}" text-anchor="{anchor}">{words}</text>')

    def box(left: float, top: float, width: float, colour: str) -> None:
        parts.append(
            f'<rect x="{left}" y="{top}" width="{width:.1f}" height="{BAR - 1}" fill="{colour}"/>'
        )

    for tick in range(largest + 1):
        style = 'stroke="black" stroke-dasharray="4"' if tick == 1 else 'stroke="#ddd"'
        parts.append(f'<path d="M{x(tick)} {TOP - 4}V{bottom}" {style}/>')
        text(x(tick), bottom + 14, tick, "middle")
    text(LEFT + WIDTH / 2, bottom + 32, axis, "middle")
    for k, name in enumerate(series):
        box(LEFT + 110 * k, 8, BAR, COLOURS[k])
        text(LEFT + 110 * k + 20, 19, name)
    for g, (name, values) in enumerate(groups.items()):
        text(LEFT - 8, TOP + pitch * g + BAR + 4, name, "end")
        for k, value in enumerate(values):
            box(LEFT, TOP + pitch * g + BAR * k, x(value) - LEFT, COLOURS[k])
            text(x(value) + 4, TOP + pitch * g + BAR * k + 11, f"{value:.1f}")
    size = f'width="{LEFT + WIDTH + 40}" height="{bottom + 42}"'
    pathlib.Path(path).write_text(
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="12">'
        '\n<rect width="100%" height="100%" fill="white"/>\n'
        + "\n".join(parts)
        + "\n</svg>\n"
    )
