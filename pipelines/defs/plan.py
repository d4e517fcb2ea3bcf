"""What one run is asked to do. In Dagster's launchpad this is the `plan` resource."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import date

import dagster as dg
from pydantic import Field

from analytics.support.windows import Window
from pipelines.errors import UserError
from pipelines.ingest.archive import open_archive
from pipelines.local_time import DAY, local_date, month_end, now_utc
from pipelines.sources.request import Scope
from pipelines.support.workers import Workers
from pipelines.workspace import Workspace

# Three hours ahead of UTC, so that a month is there as soon as it starts in any market.
MONTHS = dg.MonthlyPartitionsDefinition(start_date="2001-03-01", end_offset=1, timezone="Etc/GMT-3")
RANGE_TAGS = ("dagster/asset_partition_range_start", "dagster/asset_partition_range_end")


class Plan(dg.ConfigurableResource):  # type: ignore[type-arg]
    home: str | None = Field(default=None, description="The workspace. By default, IMBALANCE_HOME.")
    markets: list[str] = Field(default=[], description="By default, those of the nightly refresh.")
    first_date: str | None = Field(default=None, description="Narrows the partitions to days.")
    last_date: str | None = None
    paths: list[str] = Field(default=[], description="Files or folders to import.")
    hints: str | None = Field(  # the name that earlier releases' runs have
        default=None, description='The options of `import` as JSON, such as {"market": "NL"}.'
    )
    is_refresh: bool = Field(
        False, description="Fetch whatever is due, and publish what falls due."
    )
    alert_markets: list[str] = Field(
        default=[], description="Send these markets' price alerts, as a refresh does for all."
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

    def fetches_stacks(self) -> bool:
        return self.stacks and (self.workspace().settings.refresh.stacks or not self.is_refresh)

    def scopes(self, run_tags: Mapping[str, str]) -> list[Scope]:
        """Each market's days. An import or a rebuild has none."""
        if self.paths or self.is_rebuild:
            return []
        settings, scopes = self.workspace().settings, []
        for code in dict.fromkeys(map(settings.code, self.markets or settings.refresh.markets)):
            today = local_date(now_utc(), settings.markets[code].time_zone)
            first, last = self._days(code, today, run_tags)
            if first <= min(last, today):
                scopes.append(Scope(code, settings.markets[code], first, min(last, today), today))
        return scopes

    def _days(self, code: str, today: date, run_tags: Mapping[str, str]) -> tuple[date, date]:
        """The dates given, or else the run's partitions, or else last month."""
        last_month = Window.around("month", today).previous.first_day
        if self.is_refresh:
            workspace = self.workspace()
            with open_archive(workspace.archive) as archive:
                first = workspace.settings.refresh.first_date
                return first or archive.followed_since(code, last_month), today - DAY
        default = run_tags.get("dagster/partition", str(last_month))
        start, end = (date.fromisoformat(run_tags.get(tag, default)) for tag in RANGE_TAGS)
        return (
            date.fromisoformat(self.first_date) if self.first_date else start,
            date.fromisoformat(self.last_date) if self.last_date else month_end(end),
        )

    @contextmanager
    def workers(self) -> Iterator[Workers]:
        if not self.dask:
            yield Workers()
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
