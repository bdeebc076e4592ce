"""What the compilers of each kind of plant share."""

from typing import Any, NamedTuple

from tools.newyork.figures import Record

Plant = Any
"""A row of `history.plants` as a named tuple, with its `unit` name, `zone` and `position`."""

_GOLDEN = 0.6180339887


class Offered(NamedTuple):
    """A plant's columns of `units`, and its rows of `offers`."""

    unit: Record
    steps: list[Record]


def spread(plant: Plant, lowest: float, highest: float, turn: int = 1, digits: int = 2) -> float:
    """A figure in the range, fixed by the plant's place in the table.

    Neighbours fall far apart, so no two units tie, which keeps the commitment quick and unique.
    """
    return round(lowest + (highest - lowest) * (plant.position * turn * _GOLDEN % 1.0), digits)
