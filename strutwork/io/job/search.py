"""The [search] table: parameters of the population searches."""

from pydantic import PositiveInt

from strutwork.io.job.fields import Table
from strutwork.model.populations import SearchSettings


class SearchTable(Table):
    population: PositiveInt | None = None
    generations: PositiveInt | None = None

    def settings(self) -> SearchSettings:
        return SearchSettings(self.population, self.generations)
