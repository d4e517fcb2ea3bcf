"""Publish 36 monthly GB reports, `singly` or `together`, and print the seconds that it took."""

import sys
import time
from datetime import date

from benchmarks.generate import LAST_YEAR
from pipelines.local_time import month_end, months
from pipelines.sources.request import Scope
from pipelines.steps.publish import publish
from pipelines.support.garbage import collect_less_often
from pipelines.workspace import Workspace

if __name__ == "__main__":
    collect_less_often()  # as the command does
    workspace, way = Workspace.at(sys.argv[1]), sys.argv[2]
    first, last = date(LAST_YEAR - 2, 1, 1), date(LAST_YEAR, 12, 31)
    each_month = [(month, month_end(month)) for month in months(first, last)]
    start, file_count = time.perf_counter(), 0
    for days in each_month if way == "singly" else [(first, last)]:
        scope = Scope("GB", workspace.settings.markets["GB"], *days, last)
        file_count += len(publish(workspace, [scope], is_refresh=False).files)
    if file_count != 72:
        sys.exit(f"Only {file_count} files were written.")
    print(time.perf_counter() - start)
