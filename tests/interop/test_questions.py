"""Every fixture of the questions' tests gives the same answers on Virtuoso and oxigraph."""

import os
import subprocess

from conftest import REPOSITORY
from test_remote import CREDENTIALS, server  # noqa: F401 (pytest finds the fixture by its name)

# With --workspace, as scripts/test has it, nothing is compiled again.
SUITE = (
    "cargo test --release --locked --workspace --test questions --test history -- --test-threads=1"
)


def test_the_fixtures_give_the_same_answers_on_a_server(server):  # noqa: F811
    addresses = {"STEPGRAPH_TEST_PUSH": server.graph_store, "STEPGRAPH_TEST_QUERY": server.query}
    result = subprocess.run(
        SUITE.split(),
        cwd=REPOSITORY,
        # Each random fleet takes hundreds of questions, which are slow on a server.
        env=os.environ | CREDENTIALS | addresses | {"STEPGRAPH_TEST_FLEETS": "2"},
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
    assert result.returncode == 0, result.stdout + result.stderr
