"""Turns arrays, tables and other Python values into what the library takes. The library checks them."""

import json
import os
import sys
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError
from ._native import Content

Path = str | os.PathLike[str]
Seconds = float | timedelta

SQUARE = ("n", "n")
SHAPES = {"distances": SQUARE, "durations": SQUARE, "coordinates": ("n", 2), "windows": ("n", 2)}


class Table(dict[str, Iterable[Any]]):
    """A table without pandas: `Table(id=["a", "b"], lat=[45.0, 45.1], lon=[9.0, 9.1])`."""


@dataclass(frozen=True)
class Matrix:
    """Metres and seconds for a scenario's `matrix`, between its depots, sites and planned containers in that order."""

    distances: ArrayLike
    durations: ArrayLike | None = None


@dataclass(frozen=True)
class Coordinator:
    """A cluster to solve on. Each setting is the command's option of that name."""

    url: str
    token: str | None = field(default=None, repr=False)
    """Left out, it is `DUSTCART_TOKEN`."""
    tls_ca: Path | None = None
    tls_name: str | None = None
    tls_identity: tuple[Path, Path] | None = None
    """A certificate chain and its key."""
    connect_wait: Seconds | None = None
    patience: Seconds | None = None
    name: str | None = None
    priority: int | None = None


def floats(name: str, given: ArrayLike) -> NDArray[np.float64]:
    """The library sees only the entries, so their shape is checked here."""
    if _is(given, "pandas", "DataFrame") and _is_shuffled(given):
        raise InputError(f"{name}: its columns are not in the order of its rows; give frame.loc[:, frame.index]")
    try:
        # A masked entry must not pass for whatever lies beneath it.
        masked: Any = np.ma.asarray(given)
        if masked.dtype.kind in "Mc":
            raise TypeError(f"it holds {masked.dtype}")
        masked = masked / np.timedelta64(1, "s") if masked.dtype.kind == "m" else masked
        array = masked.astype(np.float64, copy=False).filled(np.nan)
    except (TypeError, ValueError, OverflowError) as cause:
        raise InputError(f"{name}: is no array of numbers ({cause})") from None
    shape = SHAPES.get(name, ("n",))
    if array.ndim == 0 or array.shape != tuple(len(array) if size == "n" else size for size in shape):
        raise InputError(f"{name}: has the shape {array.shape}; give {' by '.join(map(str, shape))} numbers")
    return np.require(array, requirements=["C_CONTIGUOUS", "ALIGNED"])


def plain(value: Any) -> object:
    """A scenario's value in dicts, lists, text, numbers, bytes and `Content`."""
    if _is(value, "geopandas", "GeoDataFrame"):
        frame = _with_index(value).copy()
        for name in frame.columns.drop(frame.geometry.name):
            frame[name] = [_cell(cell) for cell in frame[name]]
        return frame.to_json(drop_id=True, to_wgs84=value.crs is not None).encode()
    if _is(value, "geopandas", "GeoSeries"):
        return plain(value.to_frame())
    if hasattr(value, "__geo_interface__"):
        return json.dumps(value.__geo_interface__).encode()
    if _is(value, "pandas", "DataFrame"):
        return _table(_with_index(value).items())
    if isinstance(value, Table):
        return _table(value.items())
    if isinstance(value, np.ndarray) and value.ndim == 2:
        return plain(Matrix(value))
    if isinstance(value, Matrix):
        if any(
            _is(it, "pandas", "DataFrame") and not _is(it.index, "pandas", "RangeIndex") for it in vars(value).values()
        ):
            raise InputError("matrix: its rows go by position, not by label; order them, and give frame.to_numpy()")
        durations = None if value.durations is None else floats("durations", value.durations)
        return Content.matrix(floats("distances", value.distances), durations)
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items() if item is not None}
    if _is_list(value):
        return [plain(item) for item in value]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return value if isinstance(value, bytes | bool | int | float) else _cell(value)


def _is(value: object, module: str, kind: str) -> bool:
    """Without importing a package that may not be installed."""
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], kind))


def _is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def _is_shuffled(frame: Any) -> bool:
    return set(frame.index) == set(frame.columns) and list(frame.index) != list(frame.columns)


def _with_index(frame: Any) -> Any:
    """A named index is a column that was set aside, such as the ids."""
    names = [name for name in frame.index.names if name is not None and name not in frame.columns]
    return frame.reset_index(names) if names else frame


def _table(columns: Iterable[tuple[object, Iterable[Any]]]) -> Content:
    return Content.table([(str(heading), [_cell(cell) for cell in cells]) for heading, cells in columns])


def _cell(value: Any) -> str:
    """As a file would hold it."""
    if _is_list(value):
        # Lists within a list are alternatives, such as patterns of days.
        items = list(value)
        return (" | " if any(map(_is_list, items)) else ", ").join(map(_cell, items))
    if value is None or ("pandas" in sys.modules and sys.modules["pandas"].isna(value)) or value != value:
        return ""
    if isinstance(value, timedelta | np.timedelta64):
        return _cell(np.timedelta64(value) / np.timedelta64(1, "s")) + "s"
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, float | np.floating):
        # Whole numbers become floats in a column with gaps, and an id must stay as it was.
        return np.format_float_positional(value, trim="-")
    return str(value)
