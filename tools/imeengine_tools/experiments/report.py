"""A study's report: one self-contained HTML file, with the same in Markdown and PNG beside it."""

import base64
import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from html import escape
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from imeengine.files.atomic_write import replacing, write_text
from imeengine.text.aligned_tables import markdown
from imeengine.text.escaping import visible

_STYLE = """body { font: 15px/1.5 sans-serif; max-width: 76em; margin: 2em auto; padding: 0 1em }
table { border-collapse: collapse; margin: 1em 0 } img { max-width: 100% }
td, th { padding: .2em .7em; border-bottom: 1px solid #ccc; text-align: right }
td:first-child, th:first-child { text-align: left }"""


def _html(text: object) -> str:
    return escape(visible(str(text)))


def label(text: str) -> str:
    """Return a user's name for something as matplotlib must get it, or it reads $ as mathematics."""
    return visible(text).replace("$", r"\$")


class Report:
    def __init__(self, folder: Path, title: str) -> None:
        self._folder = folder
        self._html = [
            f'<!DOCTYPE html><meta charset="utf-8"><title>{_html(title)}</title><style>{_STYLE}</style>'
        ]
        self._markdown: list[str] = []
        self.heading(title, level=1)

    def heading(self, text: str, level: int = 2) -> None:
        self._html.append(f"<h{level}>{_html(text)}</h{level}>")
        self._markdown.append(f"{'#' * level} {visible(text)}")

    def paragraph(self, text: str) -> None:
        self._html.append(f"<p>{_html(text)}</p>")
        self._markdown.append(visible(text))

    def table(self, rows: Sequence[Sequence[object]]) -> None:
        lines = (
            "<tr>" + "".join(f"<{tag}>{_html(cell)}</{tag}>" for cell in row) + "</tr>"
            for tag, row in zip(["th", *["td"] * len(rows)], rows, strict=False)
        )
        self._html.append("<table>" + "\n".join(lines) + "</table>")
        self._markdown.append(markdown(rows))

    @contextmanager
    def plot(self, name: str, rows: int, columns: int) -> Iterator[Any]:
        """Give axes as [row][column] to draw on. The first one's labels make the legend."""
        figure = Figure((3.6 * columns + 1.6, 3.2 * rows), layout="constrained")
        axes = figure.subplots(rows, columns, squeeze=False)
        yield axes
        for panel in axes.flat:
            panel.grid(alpha=0.3)
            if panel.get_xlim()[1] > 1000:  # wide numbers would run together
                panel.locator_params("x", nbins=4)
        figure.legend(*axes[0][0].get_legend_handles_labels(), loc="outside right center", frameon=False)
        image = io.BytesIO()
        figure.savefig(image, format="png", dpi=80)
        with replacing(self._folder / f"{name}.png") as stream:
            stream.write(image.getvalue())
        self._html.append(
            f'<img alt="{name}" src="data:image/png;base64,{base64.b64encode(image.getvalue()).decode()}">'
        )
        self._markdown.append(f"![{name}]({name}.png)")

    def write(self) -> Path:
        write_text(self._folder / "report.md", "\n\n".join(self._markdown) + "\n")
        write_text(self._folder / "report.html", "\n".join(self._html) + "\n")
        return self._folder / "report.html"
