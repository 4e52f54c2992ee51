"""The benchmark's result, as Markdown."""

from typing import NamedTuple


class Row(NamedTuple):
    figure: str
    ours: str
    luma: str = ""
    target: str = ""
    met: bool = None


def markdown(rows):
    verdicts = {None: "", True: "yes", False: "**no**"}
    lines = [("Figure", "oledd", "luma.oled", "Target", "Met"),
             *((*row[:4], verdicts[row.met]) for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines)]
    lines.insert(1, ["-" * width for width in widths])
    return "\n".join("| " + " | ".join(map(str.ljust, line, widths)) + " |" for line in lines)
