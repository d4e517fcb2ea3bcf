"""Run a command, then print the peak memory in kB as the last line."""

import sys

from benchmarks.timing import peak_memory_kb
from pipelines.cli.main import main

if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    finally:
        print(peak_memory_kb())
