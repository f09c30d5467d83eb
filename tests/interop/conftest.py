"""The real binary, a scratch store, a running server and a browser, for tests with real clients."""

import os
import shutil
import subprocess
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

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


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    assert chromium, "chromium is not on PATH"
    flags = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=flags)


@pytest.fixture
def page(browser):
    """A page that fails the test on a script error, a policy breach, an alert or a foreign host."""
    page, faults = browser.new_page(), []
    expect.set_options(timeout=30_000)

    def on_dialog(dialog):
        if dialog.type != "confirm":
            faults.append(dialog.message)
        dialog.accept()

    page.on("dialog", on_dialog)
    page.on("pageerror", faults.append)
    page.on("console", lambda it: "Content Security" in it.text and faults.append(it.text))
    own = ("http://127.0.0.1:", "file:", "data:")
    page.on("request", lambda it: it.url.startswith(own) or faults.append(it.url))
    yield page
    page.close()
    assert faults == []
