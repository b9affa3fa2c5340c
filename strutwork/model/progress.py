"""How the library tells its caller what it is doing."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Progress:
    stage: str
    """One of "optimize", "validate"."""
    analyses: int = 0
    mass: float | None = None
    """Of the lightest design so far that meets every limit."""
    bound: float | None = None
    """No design is lighter than this."""


ProgressCallback = Callable[[Progress], None]
