"""From the library's answers, messages and errors to Python's."""

import json
import os
import sys
import warnings
from collections.abc import Callable, Iterable
from types import FrameType
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from ._errors import EcopaceError, EcopaceWarning

Table: TypeAlias = dict[str, NDArray[Any]]
T = TypeVar("T")


def call(function: Callable[..., T], *arguments: Any) -> T:
    try:
        return function(*arguments)
    except (TypeError, UnicodeError) as error:
        raise EcopaceError(f"an argument cannot be used ({error}): see the function's type hints") from None


def warn(notices: Iterable[str]) -> None:
    """Each warning points to the user's own line."""
    frame: FrameType | None = sys._getframe()
    depth = 1
    while frame and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        frame, depth = frame.f_back, depth + 1
    for notice in notices:
        warnings.warn(notice, EcopaceWarning, stacklevel=depth)


def summary_of(text: str) -> dict[str, Any]:
    summary: dict[str, Any] = json.loads(text)
    warn(summary["notices"])
    return summary


def unpacked(answer: tuple[str, list[tuple[str, Any]]]) -> tuple[dict[str, Any], Table]:
    text, columns = answer
    table = {name: np.array(cells[0])[cells[1]] if isinstance(cells, tuple) else cells for name, cells in columns}
    return summary_of(text), table
