# Copied into each workspace's dagster/ folder when that is first made.
telemetry:
  enabled: false
nux:
  enabled: false

# Writers take turns on the workspace's lock. A limit here would let killed runs block the queue.
concurrency:
  runs:
    max_concurrent_runs: -1

# Capturing the console would take the terminal from the progress bar and from Ctrl-C.
compute_logs:
  module: dagster._core.storage.noop_compute_log_manager
  class: NoOpComputeLogManager

retention:
  schedule:
    purge_after_days: 90
  sensor:
    purge_after_days: 7
