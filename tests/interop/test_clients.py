"""curl, SPARQLWrapper and rdflib work unchanged."""

import json
import subprocess

import pytest
import rdflib
import SPARQLWrapper as wrapper
from conftest import FLEET
from rdflib.plugins.stores.sparqlstore import SPARQLStore

PUMP = rdflib.URIRef("http://localhost:10303/product/P-200")
NAME = f"SELECT ?name WHERE {{ <{PUMP}> rdfs:label ?name }}"
LABEL = (PUMP, rdflib.RDFS.label, rdflib.Literal("Sea water pump"))
ARM = rdflib.Namespace("https://w3id.org/stepgraph/arm#")


def curl(*arguments):
    command = ["curl", "--silent", "--show-error", "--fail-with-body", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=False)


def test_curl_queries(fleet_url):
    for way in (["--get"], ["--compressed"]):
        answer = curl(*way, "--data-urlencode", f"query={NAME}", fleet_url + "sparql").stdout
        assert json.loads(answer)["results"]["bindings"][0]["name"]["value"] == "Sea water pump"
    assert "I-12" in curl(fleet_url + "questions/bom?product=P-200&format=csv").stdout


def test_curl_posts_several_tables_as_one_change(serve, tmp_path):
    url, token = serve("--token", "secret"), ["--oauth2-bearer", "secret"]
    for name, text in [("a", "id\nA\n"), ("b", "id\nB\n"), ("bad", "id,latitude\nC,x\n")]:
        (tmp_path / f"{name}.csv").write_text(text)

    def post(*names, extra=("--form", "kind=locations")):
        files = [it for name in names for it in ["--form", f"file=@{tmp_path / name}.csv"]]
        answer = curl(*files, *extra, *token, url + "sources").stdout
        return [json.loads(line)["status"] for line in answer.splitlines()]

    assert post("a", "bad") == ["withheld", "refused"]
    assert post("a", extra=["--form", "kind=locations", "--form", "dry-run=1"]) == ["previewed"]
    assert json.loads(curl(url + "sources").stdout) == []
    assert post("a", "b") == ["loaded", "loaded"]


def test_curl_uploads_and_removes(serve):
    url, token = serve("--token", "secret"), ["--header", "Authorization: Bearer secret"]
    assert json.loads(curl("-T", FLEET, *token, url + "sources/").stdout)["status"] == "loaded"
    assert curl(url + "sources/fleet.stp").stdout == FLEET.read_text(encoding="utf-8")
    assert "curl -T" in curl("--form", f"file=@{FLEET}", *token, url + "sources/a.stp").stdout
    assert curl("--request", "DELETE", *token, url + "sources/fleet.stp").returncode == 0
    assert json.loads(curl(url + "sources").stdout) == []


def test_curl_fails_on_an_answer_that_was_cut_short(stepgraph, serve):
    stepgraph.ok("load", FLEET)
    url = serve("--max-result", "5M") + "sparql?format=csv"
    for way in ([], ["--compressed"]):
        result = curl(*way, "--data-urlencode", "query=SELECT * { ?a ?b ?c . ?d ?e ?f }", url)
        assert result.returncode != 0
        assert len(result.stdout) > 4_000_000


@pytest.mark.parametrize(
    ("method", "encoding"),
    [
        (wrapper.GET, wrapper.URLENCODED),
        (wrapper.POST, wrapper.URLENCODED),
        (wrapper.POST, wrapper.POSTDIRECTLY),
    ],
)
@pytest.mark.filterwarnings("error::RuntimeWarning", "ignore::DeprecationWarning")
def test_sparqlwrapper(fleet_url, method, encoding):
    def ask(query, form):
        client = wrapper.SPARQLWrapper(fleet_url + "sparql", returnFormat=form)
        client.setMethod(method)
        client.setRequestMethod(encoding)
        client.setQuery(query)
        return client.queryAndConvert()

    assert ask(NAME, wrapper.JSON)["results"]["bindings"][0]["name"]["value"] == "Sea water pump"
    assert "Sea water pump" in ask(NAME, wrapper.XML).toxml()
    assert b"Sea water pump" in ask(NAME, wrapper.CSV)
    assert b'"Sea water pump"' in ask(NAME, wrapper.TSV)
    assert ask("ASK { ?s a arm:Location }", wrapper.JSON)["boolean"] is True
    for form in (wrapper.XML, wrapper.RDFXML, wrapper.JSONLD):
        assert LABEL[2] in ask(f"DESCRIBE <{PUMP}>", form).objects(*LABEL[:2])
    assert LABEL in rdflib.Graph().parse(data=ask(f"DESCRIBE <{PUMP}>", wrapper.TURTLE))


@pytest.mark.parametrize("identifier", [None, rdflib.graph.DATASET_DEFAULT_GRAPH_ID])
def test_rdflib_store(fleet_url, identifier):
    graph = rdflib.Graph(SPARQLStore(fleet_url + "sparql"), identifier=identifier)
    assert [str(row.name) for row in graph.query(NAME)] == ["Sea water pump"]
    assert LABEL in graph
    assert len(set(graph.subjects(rdflib.RDF.type, ARM.Observed_environment))) == 5
    assert len(graph) > 1000
    assert LABEL in graph.query(f"CONSTRUCT WHERE {{ <{PUMP}> ?p ?o }}").graph
    source = rdflib.Graph(graph.store, identifier="http://localhost:10303/source/fleet.stp")
    assert 0 < len(source) < len(graph)


@pytest.mark.parametrize("form", [None, "turtle", "xml", "json-ld", "nt"])
def test_rdflib_parses_a_records_address(fleet_url, form):
    graph = rdflib.Graph().parse(fleet_url + "product/P-200", format=form)
    assert LABEL in graph
    assert (None, ARM["Product_version.of_product"], PUMP) in graph
