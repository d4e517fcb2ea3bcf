"""Running commands with another copy of the product: an earlier release, or an extended one."""

import json
import os
import subprocess
import sys

_SCRIPT = """
import json, sys
import pipelines.cli.main, reports.render
assert pipelines.cli.main.__file__.startswith(sys.argv[1])
reports.render._svg = lambda *_: '<svg xmlns="http://www.w3.org/2000/svg" width="90" height="9"/>'
for command in json.loads(sys.argv[3]):
    try:
        pipelines.cli.main.main(["--home", sys.argv[2], *command])
    except SystemExit as stop:
        assert not stop.code, command
"""


def run_with(code, home, *commands, **environment):
    """All in one process, since each would spend seconds importing. Returns their output."""
    arguments = json.dumps([[str(word) for word in command] for command in commands])
    done = subprocess.run(
        [sys.executable, "-c", _SCRIPT, str(code), str(home), arguments],
        cwd=code,
        env=os.environ | environment,
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout
