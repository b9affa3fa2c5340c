"""The parameters of the population searches."""

from dataclasses import dataclass


@dataclass(frozen=True)
class SearchSettings:
    """None leaves a parameter to the method."""

    population: int | None = None
    generations: int | None = None
