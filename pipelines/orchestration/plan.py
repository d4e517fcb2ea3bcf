"""What one run is asked to do. In Dagster's launchpad this is the `plan` resource."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import date

import dagster as dg
from pydantic import Field

from pipelines.archive import open_archive
from pipelines.errors import UserError
from pipelines.local_time import DAY, local_date, now_utc
from pipelines.sources.source import Scope
from pipelines.warehouse.workers import Workers
from pipelines.workspace import Workspace
from reports.window import Window


class Plan(dg.ConfigurableResource):  # type: ignore[type-arg]
    home: str | None = Field(default=None, description="The workspace. By default, IMBALANCE_HOME.")
    markets: list[str] = Field(default=[], description="By default, those of the nightly refresh.")
    first_date: str | None = Field(default=None, description="Narrows the partitions to days.")
    last_date: str | None = None
    paths: list[str] = Field(default=[], description="Files or folders to import.")
    is_refresh: bool = Field(
        False, description="Fetch whatever is due, and publish what falls due."
    )
    is_rebuild: bool = Field(
        default=False, description="Start the warehouse again from the archive."
    )
    stacks: bool = Field(default=True, description="Fetch GB's stacks: 96 requests a day.")
    refetch_before_utc: str | None = Field(
        default=None, description="Ask again for anything older."
    )
    dask: str | None = Field(
        None, description="A number of local workers, or a scheduler's address."
    )

    def workspace(self) -> Workspace:
        return Workspace.at(self.home)

    def scopes(self, context: dg.AssetExecutionContext) -> list[Scope]:
        """Each market's days. An import or rebuild fetches none; its partition is today's."""
        if self.paths or self.is_rebuild:
            return []
        workspace, window = self.workspace(), context.partition_time_window
        settings = workspace.settings
        scopes = []
        for code in dict.fromkeys(map(settings.code, self.markets or settings.refresh.markets)):
            today = local_date(now_utc(), settings.markets[code].time_zone)
            if self.is_refresh:
                last_month = Window.around("month", today).previous.first_day
                with open_archive(workspace.archive) as archive:
                    first = settings.refresh.first_date or archive.followed_since(code, last_month)
                last = today - DAY
            else:
                first = (
                    date.fromisoformat(self.first_date) if self.first_date else window.start.date()
                )
                last = (
                    date.fromisoformat(self.last_date)
                    if self.last_date
                    else window.end.date() - DAY
                )
            if first <= min(last, today):
                scopes.append(Scope(code, settings.markets[code], first, min(last, today), today))
        return scopes

    @contextmanager
    def workers(self) -> Iterator[Workers]:
        if not self.dask:
            with ThreadPoolExecutor(2) as threads:
                yield Workers(threads, 2)
            return
        try:
            from dagster_dask import dask_resource
        except ImportError:
            raise UserError(
                '--dask needs an extra: run pip install ".[dask]" in a checkout.'
            ) from None
        config = (
            {
                "cluster": {
                    "local": {
                        "n_workers": int(self.dask),
                        "threads_per_worker": 1,
                        "dashboard_address": None,
                        "silence_logs": 50,
                    }
                }
            }
            if self.dask.isdecimal()
            else {"client": {"address": self.dask, "timeout": 15}}
        )
        try:
            with dg.build_resources({"dask": dask_resource.configured(config)}) as resources:
                client = resources.dask.client
                yield Workers(
                    client.get_executor(pure=False), max(1, sum(client.nthreads().values()))
                )
        except dg.DagsterResourceFunctionError as error:
            raise UserError(
                f"Dask could not be started or reached: {error.user_exception}"
            ) from None
