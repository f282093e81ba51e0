"""Figures fit for a paper, drawn without a display. Matplotlib loads on first use."""

import warnings
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Iterator

from .. import files

FORMATS = ("png", "svg", "pdf")

# Okabe and Ito's colours, which colour-blind readers tell apart; markers serve in print.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000",
           "#777777")
MARKERS = "osD^Ph<X>"

_STYLE = {
    "font.size": 9, "axes.titlesize": 9.5, "legend.fontsize": 8, "lines.linewidth": 1.3,
    "lines.markersize": 4, "axes.grid": True, "grid.color": "#dddddd",
    "grid.linewidth": 0.5, "axes.axisbelow": True, "legend.edgecolor": "#cccccc",
    "legend.framealpha": 0.9, "text.usetex": False, "text.parse_math": True,
    "pdf.fonttype": 42, "svg.fonttype": "none", "svg.hashsalt": "djscc",
}
_WITHOUT_DATE = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
_MAX_TEXT = 120


def figure_format(path: files.PathLike) -> str:
    kind = Path(path).suffix.lower().lstrip(".")
    if kind not in FORMATS:
        raise ValueError(f"{path} must end in .png, .svg or .pdf")
    return kind


def literal(text: str) -> str:
    """Text that Matplotlib will print as it is, on one line, and not read as TeX."""
    shown = "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)
    if len(shown) > _MAX_TEXT:
        shown = shown[:_MAX_TEXT - 1] + "\N{HORIZONTAL ELLIPSIS}"
    return shown.replace("$", r"\$")


@contextmanager
def drawing(path: files.PathLike | None, width: float = 5.2, height: float = 3.9,
            dpi: int = 200) -> Iterator[Any]:
    """A Matplotlib figure, sized in inches, that is saved to `path` after the block."""
    import matplotlib
    from matplotlib.figure import Figure

    kind = None if path is None else figure_format(path)
    with matplotlib.rc_context(_STYLE):
        figure = Figure((width, height), layout="constrained")
        yield figure
        if path is not None:
            with files.replacing(path) as file, warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Glyph .* missing")  # it shows as a box
                figure.savefig(file, format=kind, dpi=dpi, bbox_inches="tight",
                               metadata=_WITHOUT_DATE.get(kind or ""))


def add_legend(owner: Any, entries: list[tuple[Any, str]], **options: Any) -> None:
    """A legend of (artist, text) pairs. Matplotlib alone would drop `_text`."""
    legend = owner.legend([artist for artist, _ in entries], ["-"] * len(entries),
                          **options)
    for label, (_, text) in zip(legend.get_texts(), entries):
        label.set_text(literal(text))
