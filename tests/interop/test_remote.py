"""`push` and `--endpoint` against real servers on loopback: Virtuoso and the oxigraph server."""

import csv
import io
import json
import re
import shutil
import socket
import subprocess
import sys
import time
import urllib.error
import urllib.parse
import urllib.request
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import lives
import pytest
from conftest import FLEET, REPOSITORY, Stepgraph

ACCEPTANCE = REPOSITORY.parent / "shared" / "acceptance"
FLEETS = [FLEET, ACCEPTANCE / "fleet.stp", ACCEPTANCE / "quirks.stp"]
CREDENTIALS = {"STEPGRAPH_REMOTE_USER": "dba", "STEPGRAPH_REMOTE_PASSWORD": "dba"}
BASE = "http://localhost:10303/"

# Another's data, which would change our answers if we saw it.
THEIR_GRAPH = "http://example.org/theirs"
THEIR_TRIPLES = (
    f"<{BASE}product/THEIRS> a <https://w3id.org/stepgraph/arm#Product> ;"
    ' <https://w3id.org/stepgraph/core#id> "THEIRS" ;'
    ' <https://w3id.org/stepgraph/arm#Product.id> "THEIRS" .'
)

# The cap on rows is so low that ordinary answers must be paged.
VIRTUOSO_SETTINGS = """
[Database]
DatabaseFile = data.db
[Parameters]
ServerPort = {sql}
DisableUnixSocket = 1
[HTTPServer]
ServerPort = {http}
ServerThreads = 10
[SPARQL]
ResultSetMaxRows = 100
"""


@dataclass
class Server:
    graph_store: str
    query: str

    def graph(self, method, name, text=None):
        url = f"{self.graph_store}?graph={urllib.parse.quote(name, safe='')}"
        passwords = urllib.request.HTTPPasswordMgrWithDefaultRealm()
        passwords.add_password(None, self.graph_store, "dba", "dba")
        accept = "application/n-triples" if method == "GET" else "*/*"
        headers = {"Content-Type": "text/turtle", "Accept": accept}
        request = urllib.request.Request(url, text and text.encode(), headers, method=method)
        digest = urllib.request.HTTPDigestAuthHandler(passwords)
        with urllib.request.build_opener(digest).open(request) as reply:
            return sorted(reply.read().decode().splitlines())


def free_address():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return f"127.0.0.1:{probe.getsockname()[1]}"


@contextmanager
def listening(command, folder, address):
    quiet = subprocess.DEVNULL
    process = subprocess.Popen(command, cwd=folder, stdout=quiet, stderr=quiet)
    try:
        host, port = address.split(":")
        for _ in range(1200):
            assert process.poll() is None, f"{command[0]} ended"
            with socket.socket() as probe:
                if probe.connect_ex((host, int(port))) == 0:
                    break
            time.sleep(0.1)
        yield
    finally:
        process.kill()
        process.wait()


@pytest.fixture(scope="module", params=["oxigraph", "virtuoso"])
def server(request, tmp_path_factory):
    folder, http = tmp_path_factory.mktemp(request.param), free_address()
    if request.param == "oxigraph":
        program = shutil.which("oxigraph") or str(Path(sys.executable).with_name("oxigraph"))
        command, paths = [program, "serve", "--location", ".", "--bind", http], ["store", "query"]
    else:
        settings = VIRTUOSO_SETTINGS.format(sql=free_address(), http=http)
        (folder / "virtuoso.ini").write_text(settings)
        command, paths = ["virtuoso-t", "-f"], ["sparql-graph-crud-auth", "sparql"]
    with listening(command, folder, http):
        server = Server(*(f"http://{http}/{path}" for path in paths))
        server.graph("PUT", THEIR_GRAPH, THEIR_TRIPLES)
        theirs = server.graph("GET", THEIR_GRAPH)
        yield server
        assert len(theirs) == 3
        assert server.graph("GET", THEIR_GRAPH) == theirs


def words(name, parameters):
    return ["ask", name, "--format", "csv", *(f"--{k}={v}" for k, v in parameters.items())]


class Store(Stepgraph):
    """A local store, and the server that it is pushed to."""

    def __init__(self, folder, server):
        super().__init__(folder)
        self.environment |= CREDENTIALS
        self.server = server

    def push(self):
        # Each test has a store of its own, and they use the server in turn.
        result = self.run("push", self.server.graph_store, "--take-over")
        assert result.returncode == 0, result.stderr
        return result.stderr

    def select(self, query, *flags):
        table = self.ok("query", query, "--format", "csv", *flags)
        return list(csv.reader(io.StringIO(table)))[1:]

    def sample(self, variables, pattern):
        rows = self.select(f"SELECT DISTINCT {variables} {{ {pattern} }} ORDER BY {variables}")
        return rows[:: len(rows) // 2 + 1]

    def questions(self):
        """Every question, with parameters that the data can answer."""
        yield "products", {}
        yield "exceedances", {}
        yield "locations-near", {"lat": "50", "lon": "8", "km": "9000"}
        assigned = "?a arm:Observed_environment_assignment.item/sg:product ?x"
        for pattern, names in [
            (assigned, ["exposure", "exceedances"]),
            ("?a arm:Location_assignment.entity_for_location/sg:product ?x", ["location-history"]),
            ("?a arm:Classification_assignment.items/sg:product ?x", ["classes-of"]),
            ("?a sg:quantity ?n; ?p ?v . ?v sg:product ?x", ["bom", "where-used", "materials-of"]),
        ]:
            for [product] in self.sample("?x", pattern):
                yield from ((name, {"product": product}) for name in names)
        versions = "?x a arm:Product_version; sg:id ?v; sg:product ?p"
        for product, version in self.sample("?p ?v", versions):
            yield "environments-for-version", {"product": product, "version": version}
        for [location] in self.sample("?x", "?y sg:within ?x"):
            yield "describe-location", {"location": location}
            for [name] in self.sample("?x", "?y sg:subclassOf ?x"):
                yield "items-in-class-at-location", {"class": name, "location": location}
        for [environment] in self.sample("?x", "?r sosa:hasFeatureOfInterest/sg:product ?x"):
            yield "readings", {"environment": environment}
        for [material] in self.sample("?x", "?y arm:Material_identification.material_name ?x"):
            yield "items-made-of", {"material": material}
            yield "items-containing", {"material": material}
            yield "material-properties", {"material": material}
            exposed = {"property": "temperature", "above": "280", "unit": "K"}
            yield "materials-exposed", {"material": material, **exposed}

    def compare(self, questions):
        """Asks here and there, and gives the names of the questions that had an answer."""
        answered = set()
        for name, parameters in questions:
            asked = words(name, parameters)
            here, there = self.run(*asked), self.run(*asked, "--endpoint", self.server.query)
            assert (there.stdout, there.stderr) == (here.stdout, here.stderr), asked
            if here.returncode == 0:
                answered.add(name)
        return answered

    def is_refused(self, *arguments):
        result = self.run(*arguments, "--endpoint", self.server.query)
        assert (result.returncode, result.stdout) == (1, ""), arguments
        assert "`stepgraph push`" in result.stderr

    def compare_triples(self):
        total = "SELECT (COUNT(*) AS ?n) { ?s ?p ?o }"
        by_graph = "SELECT ?g (COUNT(*) AS ?n) { GRAPH ?g { ?s ?p ?o } } GROUP BY ?g"
        numbers = "SELECT ?s ?o { { ?s sg:siValue ?o } UNION { ?s sosa:resultTime ?o } }"
        for query in [total, by_graph, numbers]:
            there = self.select(query, "--endpoint", self.server.query)
            assert sorted(there) == sorted(self.select(query))


@pytest.fixture
def store(tmp_path, server):
    return Store(tmp_path, server)


def fleet(path):
    absent = pytest.mark.skipif(not path.exists(), reason="needs the shared acceptance files")
    return pytest.param(path, id=f"{path.parent.name}-{path.stem}", marks=absent)


@pytest.mark.parametrize("path", [fleet(path) for path in FLEETS])
def test_every_question_gives_the_same_rows(store, path):
    store.ok("load", path, "--name", "fleet")
    questions = list(store.questions())
    if (answers := path.with_suffix(".answers.json")).exists():
        questions += [
            (case["question"], case["args"]) for case in json.loads(answers.read_text("utf-8"))
        ]
    store.push()
    answered = store.compare(questions)
    assert len(answered) >= 16, sorted(answered)
    store.compare_triples()
    assert "Pushed 0 triples" in store.push()

    # Other readings and a renamed product replace the fleet, and its first edition joins it.
    text = re.sub(rb"(_MEASURE\()(\d)", rb"\g<1>1\2", path.read_bytes())
    edited = store.folder / "edited.stp"
    edited.write_bytes(re.sub(rb"(=\s*PRODUCT\('[^']*',\s*')", rb"\1X", text, count=1))
    store.ok("load", edited, "--name", "fleet", "--replace")
    store.push()
    store.compare(questions)
    store.compare_triples()

    store.ok("load", path, "--name", "first edition")
    store.push()
    store.compare_triples()
    store.ok("sources", "remove", "fleet")
    assert "1 removed" in store.push()
    assert store.compare(questions) == answered
    store.compare_triples()


def test_a_lost_graph_is_an_error_until_it_is_pushed_again(store):
    lives.load(store)
    store.push()
    for graph in ["source/log-3.csv", "graph/manifest", "graph/arm"]:
        store.server.graph("DELETE", BASE + graph)
        store.is_refused("ask", "exceedances")
        store.is_refused("query", "ASK { ?s ?p ?o }")
        store.push()
    questions = list(lives.questions())
    for name, parameters in questions:
        assert len(store.ok(*words(name, parameters)).splitlines()) > 1, (name, parameters)
    store.compare([*questions, *store.questions()])
    assert "Pushed 0 triples" in store.push()


def test_a_push_that_adds_also_mends_a_graph_that_was_changed(store):
    store.ok("load", FLEET)
    store.push()
    store.server.graph("PUT", f"{BASE}graph/arm", THEIR_TRIPLES)
    store.is_refused("ask", "products")
    store.server.graph("POST", f"{BASE}source/fleet.stp", THEIR_TRIPLES)
    store.ok("import", "limits", REPOSITORY / "examples" / "limits.csv")
    assert store.push().count("sending it again") == 2
    store.compare_triples()


def test_a_push_of_an_earlier_release_never_seems_to_have_no_readings(store):
    store.ok("load", FLEET)
    store.push()
    # It had no logs, seals or counts.
    core, manifest = "https://w3id.org/stepgraph/core#", f"{BASE}graph/manifest"
    graphs = {"graph/arm": "sg:armLayer", "source/fleet.stp": f"<{BASE}source/fleet.stp>"}
    for graph, name in graphs.items():
        query = f"CONSTRUCT FROM {name} WHERE {{ ?s ?p ?o }}"
        triples = store.ok("query", query, "--format", "ntriples").split("\n")
        old = "\n".join(line for line in triples if "/local/log-" not in line)
        store.server.graph("PUT", BASE + graph, old)
    store.server.graph("PUT", f"{BASE}graph/vocabulary", THEIR_TRIPLES)
    editions = [[BASE + graph, "0"] for graph in [*graphs, "graph/vocabulary"]]
    state = {"base": BASE, "store": "0", "revision": 2, "complete": True, "graph_count": 3}
    state, editions = (json.dumps(json.dumps(value)) for value in [state, editions])
    text = f"a <{core}Mirror>; <{core}mirrorState> {state}; <{core}mirrorGraphs> {editions}"
    store.server.graph("PUT", manifest, f"<{manifest}> {text} .")

    questions = list(store.questions())
    for name, parameters in questions:
        there = store.run(*words(name, parameters), "--endpoint", store.server.query)
        if "`stepgraph push`" in there.stderr:
            assert (there.returncode, there.stdout) == (1, "")
        else:
            assert there.stdout == store.run(*words(name, parameters)).stdout
    assert store.compare([("products", {})])
    for name in ["exceedances", "excursions", "compliance", "history", "dose"]:
        store.is_refused("ask", name)
    store.push()
    # Without `to`, an open stay would run until each command's own now.
    assert store.compare([("exceedances", {}), ("compliance", {"to": "2025-01-01"})])


def test_long_slices_and_fine_times(store):
    lines = [f"{lives.at(n)},{n}" for n in range(10_100)] + ["2023-01-01T00:00:00.1234567Z,-1"]
    (store.folder / "log.csv").write_text("\n".join(["time,temperature (K)", *lines]))
    store.ok("import", "readings", "log.csv", "--environment", "E")
    is_virtuoso = store.server.query.endswith("/sparql")
    assert ("microsecond" in store.push()) == is_virtuoso
    answer = store.run("ask", "products", "--endpoint", store.server.query)
    assert ("microsecond" in answer.stderr) == is_virtuoso
    values = "SELECT ?v FROM sg:armLayer { ?r sosa:hasSimpleResult ?v } ORDER BY DESC(?v)"
    for query in [f"{values} OFFSET 9950", f"{values} OFFSET 9950 LIMIT 11000"]:
        rows = store.select(query, "--endpoint", store.server.query)
        assert len(rows) == 151
        assert rows == store.select(query)


def test_a_killed_push_is_not_queried_and_can_be_finished(store):
    store.ok("load", FLEET)
    push = store.start("push", store.server.graph_store, "--take-over", "--chunk-size", "2")
    notes = []
    while len(notes) < 20:
        assert push.poll() is None
        try:
            notes = store.server.graph("GET", f"{BASE}graph/progress")
        except urllib.error.HTTPError:
            time.sleep(0.01)
    push.kill()
    push.wait()
    refused = store.run("ask", "products", "--endpoint", store.server.query)
    assert (refused.returncode, refused.stdout) == (1, "")
    assert "a push is under way or was interrupted" in refused.stderr
    store.push()
    store.compare_triples()


def test_pages_and_linked_data_are_served_from_the_remote_store(store):
    store.ok("load", FLEET)
    store.push()
    [[product], *_] = store.sample(
        "?x", "?a arm:Observed_environment_assignment.item/sg:product ?x"
    )
    [[environment], *_] = store.sample("?x", "?r sosa:hasFeatureOfInterest/sg:product ?x")
    records = [
        iri.removeprefix(BASE) for iri in [product, environment, f"{BASE}source/fleet.stp/1"]
    ]

    def served(*flags):
        with store.serve(*flags) as url:

            def get(path, media_type):
                request = urllib.request.Request(url + path, headers={"Accept": media_type})
                with urllib.request.urlopen(request) as reply:
                    return reply.read().decode().replace(url, "")

            assert all("<h1" in get(path, "text/html") for path in ["", *records])
            triples = [sorted(get(path, "application/n-triples").splitlines()) for path in records]
            return triples, get("questions/exceedances", "text/csv")

    assert served("--endpoint", store.server.query) == served()
