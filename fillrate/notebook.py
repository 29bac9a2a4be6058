"""Two helpers for the book's notebooks: tables, and checks on the numbers in the text."""

import re
from collections.abc import Iterable, Sequence
from typing import Any


class Table:
    """A table that shows as Markdown, so that it reads well in Jupyter, on the web and in print.

    `formats` is a format specification for every float, or a list with one for each column.

    Examples
    --------
    >>> Table(["level", "fill rate"], [(6, 0.8215)], ".1%")
    | level | fill rate |
    |--:|--:|
    | 6 | 82.2% |
    """

    def __init__(
        self,
        header: Sequence[str],
        rows: Iterable[Iterable[Any]],
        formats: str | Sequence[str] = ".4f",
    ) -> None:
        specs = [formats] * len(header) if isinstance(formats, str) else formats
        body = [list(row) for row in rows]
        words = [isinstance(x, str) and not re.match(r"[-*\d]|$", x) for x in body[0]]
        lines = ["| " + " | ".join(header) + " |"]
        lines.append("|" + "|".join(":--" if word else "--:" for word in words) + "|")
        for row in body:
            cells = (
                format(round(x, 12) + 0.0, spec) if isinstance(x, float) else str(x)
                for x, spec in zip(row, specs, strict=True)
            )
            lines.append("| " + " | ".join(cells) + " |")
        self._text = "\n".join(lines)

    def __repr__(self) -> str:
        return self._text

    def _repr_markdown_(self) -> str:
        return self._text


def check(quoted: str, value: float) -> None:
    """Raise an AssertionError unless `value` rounds to the number that the text quotes.

    Examples
    --------
    >>> check("82%", 0.8215)
    >>> check("0.8248", 0.8215)
    Traceback (most recent call last):
    AssertionError: The text says 0.8248, but the value is 0.8215.
    """
    digits = quoted.replace(",", "").replace("−", "-").removesuffix("%")
    shown = value * 100 if quoted.endswith("%") else value
    if not abs(shown - float(digits)) <= 0.5000001 * 10.0 ** -len(digits.partition(".")[2]):
        raise AssertionError(f"The text says {quoted}, but the value is {value:.10g}.")
