"""The order of the models and the lineage of their tables, from what each reads and writes."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from graphlib import TopologicalSorter

from pipelines.models.model import Model


def is_working(table: str) -> bool:
    return table.startswith("_")


@dataclass(frozen=True)
class Stage:
    """Models that share a table. Clearing it removes the rows of each, so they run together."""

    models: tuple[Model, ...]
    writes: frozenset[str]
    inputs: frozenset[str]  # stored tables, whether read directly or through a working table

    @property
    def is_by_month(self) -> bool:
        return self.models[0].is_by_month


class Graph:
    def __init__(self, models: Sequence[Model]) -> None:
        self.models = _in_order(models)
        self.stages = self._stages()

    def writers(self, table: str) -> list[Model]:
        return [model for model in self.models if table in model.writes]

    def working_models(self, model: Model) -> list[Model]:
        """Those that must run first to make the model's working tables, in order."""
        direct = [each for name in filter(is_working, model.reads) for each in self.writers(name)]
        return list(dict.fromkeys(m for each in direct for m in (*self.working_models(each), each)))

    def inputs(self, model: Model) -> set[str]:
        reads = (name for each in (*self.working_models(model), model) for name in each.reads)
        return {name for name in reads if not is_working(name)}

    def lineage(self, table: str) -> set[str]:
        """The stored tables from which a table's rows are made."""
        return {name for model in self.writers(table) for name in self.inputs(model)} - {table}

    def _stages(self) -> list[Stage]:
        groups: list[list[Model]] = []
        for model in self.models:
            if not any(map(is_working, model.writes)):
                sharing = [group for group in groups if _written_by(group) & set(model.writes)]
                groups = [group for group in groups if group not in sharing]
                groups.append([*(each for group in sharing for each in group), model])
        stages = [
            Stage(
                tuple(model for model in self.models if model in group),
                _written_by(group),
                frozenset().union(*map(self.inputs, group)) - _written_by(group),
            )
            for group in groups
        ]
        needs = {
            stage: [other for other in stages if other.writes & stage.inputs] for stage in stages
        }
        return list(TopologicalSorter(needs).static_order())


def _in_order(models: Sequence[Model]) -> list[Model]:
    """Each after every other model that writes a table it reads."""
    needs = {
        model: [m for m in models if m is not model and set(m.writes) & set(model.reads)]
        for model in models
    }
    return list(TopologicalSorter(needs).static_order())


def _written_by(models: Iterable[Model]) -> frozenset[str]:
    return frozenset(table for model in models for table in model.writes)
