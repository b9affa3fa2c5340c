"""The [search] table: parameters of the population searches."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, StrictBool, StrictInt, model_validator

from strutwork.io.job.fields import (
    NOT_EMPTY,
    NOT_NEGATIVE,
    Factor,
    KeyProblem,
    Number,
    Table,
    as_list,
    as_range,
    one_of,
    require,
)
from strutwork.model.populations import CROSSOVERS, SELECTIONS, SearchSettings


def _between(least: int, most: int) -> Any:
    return require(lambda value: least <= value <= most, f"must be from {least} to {most:,}.")


_ONE_OR_MORE = BeforeValidator(as_list)
_ONE_OR_TWO = BeforeValidator(as_range)
_PAIR = require(lambda pair: len(pair) == 2, "must be one value, or [first, last].")
Count = Annotated[StrictInt, _between(1, 10**9)]
Share = Annotated[Number, _between(0, 1)]
Weight = Annotated[Number, _between(0, 10)]
Selections = Annotated[list[Annotated[str, one_of(*SELECTIONS)]], _ONE_OR_MORE, NOT_EMPTY]
Crossovers = Annotated[list[Annotated[str, one_of(*CROSSOVERS)]], _ONE_OR_MORE, NOT_EMPTY]
Penalties = Annotated[list[Annotated[Factor, _between(0, 10**12)]], _ONE_OR_MORE, NOT_EMPTY]


class SearchTable(Table):
    population: Annotated[StrictInt, _between(2, 100_000)] | None = None
    generations: Count | None = None
    patience: Count | None = None
    spread: Share | None = None
    penalty: Penalties | None = None
    polish: StrictBool | None = None
    selection: Selections | None = None
    crossover: Crossovers | None = None
    crossover_rate: Share | None = None
    mutation_rate: Annotated[list[Share], _ONE_OR_TWO, _PAIR] | None = None
    elite: Annotated[StrictInt, NOT_NEGATIVE] | None = None
    bits: Annotated[StrictInt, _between(1, 30)] | None = None
    islands: Annotated[StrictInt, _between(2, 1000)] | None = None
    migration_interval: Count | None = None
    migration_rate: Share | None = None
    inertia: Annotated[list[Weight], _ONE_OR_TWO, _PAIR] | None = None
    cognitive: Weight | None = None
    social: Weight | None = None
    velocity_limit: (
        Annotated[list[Annotated[Factor, _between(0, 1)]], _ONE_OR_TWO, _PAIR] | None
    ) = None

    @model_validator(mode="after")
    def _elite_leaves_room(self) -> Self:
        if self.elite and self.population and self.elite >= self.population:
            raise KeyProblem("elite", "must be less than population, to leave room for children.")
        return self

    def settings(self) -> SearchSettings:
        given: dict[str, Any] = {
            key: tuple(value) if isinstance(value, list) else value
            for key, value in self
            if value is not None
        }
        return SearchSettings(**given)
