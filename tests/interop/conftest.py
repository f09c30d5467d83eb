"""The real binary, a scratch store and a running server, for tests with real clients."""

import os
import subprocess
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest

REPOSITORY = Path(__file__).resolve().parents[2]
FLEET = REPOSITORY / "examples" / "fleet.stp"


class Stepgraph:
    """Runs commands in a scratch folder, with a store at `store/`."""

    def __init__(self, folder):
        self.folder = Path(folder)
        binary = os.environ.get("STEPGRAPH", REPOSITORY / "target" / "release" / "stepgraph")
        self.binary = str(Path(binary).resolve())
        self.environment = {**os.environ, "STEPGRAPH_STORE": "store"}

    def start(self, *arguments, **options):
        command = [self.binary, *map(str, arguments)]
        return subprocess.Popen(
            command, cwd=self.folder, env=self.environment, encoding="utf-8", **options
        )

    def run(self, *arguments):
        process = self.start(*arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        output, errors = process.communicate()
        return subprocess.CompletedProcess(process.args, process.returncode, output, errors)

    def ok(self, *arguments):
        """Standard output of a command that must succeed."""
        result = self.run(*arguments)
        assert result.returncode == 0, result.stderr
        return result.stdout

    @contextmanager
    def serve(self, *flags):
        """Gives the address of a server on a free port, ending in a slash."""
        arguments = ["serve", "--bind", "127.0.0.1:0", "--quiet", *flags]
        with self.start(*arguments, stdout=subprocess.PIPE) as process:
            try:
                line = process.stdout.readline()
                assert line, "the server did not start"
                yield line.split()[-1]
            finally:
                process.terminate()


@pytest.fixture(scope="session", autouse=True)
def _no_proxy_for_loopback():
    os.environ["no_proxy"] = os.environ["NO_PROXY"] = "127.0.0.1,localhost"


@pytest.fixture
def stepgraph(tmp_path):
    return Stepgraph(tmp_path)


@pytest.fixture
def serve(stepgraph):
    """A function that starts a server on `stepgraph`'s store for the rest of the test."""
    with ExitStack() as servers:
        yield lambda *flags: servers.enter_context(stepgraph.serve(*flags))


@pytest.fixture
def fleet_url(stepgraph, serve):
    """The example fleet, served with the write token `secret`."""
    stepgraph.ok("load", FLEET)
    return serve("--token", "secret")
