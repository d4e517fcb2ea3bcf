"""Running commands with another copy of the product: an earlier release, or an extended one."""

import json
import subprocess
import sys
from contextlib import contextmanager

_SCRIPT = """
import contextlib, io, json, os, sys
import pipelines.cli.main, reports.render
assert pipelines.cli.main.__file__.startswith(sys.argv[1])
reports.render._svg = lambda *_: '<svg xmlns="http://www.w3.org/2000/svg" width="90" height="9"/>'
for home, commands, environment in map(json.loads, sys.stdin):
    os.environ.update(environment)
    with contextlib.redirect_stdout(io.StringIO()) as output:
        for command in commands:
            try:
                pipelines.cli.main.main(["--home", home, *command])
            except SystemExit as stop:
                assert not stop.code, command
    print(json.dumps(output.getvalue()), flush=True)
"""


@contextmanager
def running(code):
    """A function that runs commands on a workspace, and returns their output.

    One process serves every call, since each would spend seconds importing.
    """
    log = code / "errors.log"

    def run(home, *commands, **environment):
        words = [[str(word) for word in command] for command in commands]
        print(json.dumps([str(home), words, environment]), file=process.stdin, flush=True)
        output = process.stdout.readline()
        assert output, log.read_text()
        return json.loads(output)

    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    command = [sys.executable, "-c", _SCRIPT, code]
    with (
        log.open("w") as errors,
        subprocess.Popen(command, cwd=code, stderr=errors, **pipes) as process,
    ):
        yield run
