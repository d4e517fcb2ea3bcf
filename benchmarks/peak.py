"""Run a command, then print the peak memory in kB as the last line. Linux only."""

import re
import sys
from pathlib import Path

from pipelines.cli.main import main

if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    finally:
        print(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0])
