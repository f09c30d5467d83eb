"""The vocabulary in OWL API and HermiT, and the shapes in pySHACL."""

import subprocess
from pathlib import Path

import owlready2
import pyshacl
import pytest
from conftest import REPOSITORY, Stepgraph
from rdflib import RDF, SH, Graph, Literal, Namespace

ARM = Namespace("https://w3id.org/stepgraph/arm#")
DATA = Namespace("http://localhost:10303/")
AP214 = REPOSITORY.parent / "shared" / "corpus" / "express" / "AP214E3_2010.exp"

# Each declaration is one that OWL 2 DL has no direct way to say.
AWKWARD = r"""SCHEMA awkward;
TYPE torque = REAL; END_TYPE;
TYPE tight_torque = torque; END_TYPE;
TYPE colour = ENUMERATION OF (red, green); END_TYPE;
TYPE paint = colour; END_TYPE;
TYPE point = LIST [3:3] OF REAL; END_TYPE;
TYPE kits = SET [1:?] OF kit; END_TYPE;
TYPE amount = SELECT (torque, colour, point); END_TYPE;
TYPE setting = SELECT (amount, kit, kits); END_TYPE;
TYPE maybe = LOGICAL; END_TYPE;
ENTITY kit; shade : paint; at : point; code : BINARY; done : maybe; size : amount;
INVERSE jobs : SET [0:2] OF job FOR how; END_ENTITY;
ENTITY small_kit SUBTYPE OF (kit); SELF\kit.size RENAMED turn : tight_torque; END_ENTITY;
ENTITY job; how : setting; END_ENTITY;
ENTITY kit_job SUBTYPE OF (job); SELF\job.how RENAMED used : kit; END_ENTITY;
END_SCHEMA;"""


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    """The example fleet, with the tables that the demo adds to it."""
    stepgraph = Stepgraph(tmp_path_factory.mktemp("demo"))
    stepgraph.ok("demo")
    return stepgraph


@pytest.fixture
def arm_layer(demo):
    query = "CONSTRUCT { ?s ?p ?o } FROM sg:armLayer { ?s ?p ?o }"
    return Graph().parse(data=demo.ok("query", query, "--format", "ntriples"), format="nt")


def assert_owl_2_dl(folder, turtle, least_axioms):
    assert Path("/usr/share/java/owlapi-api.jar").exists(), "install Debian's libowlapi-java"
    path = folder / "checked.ttl"
    path.write_text(turtle, encoding="utf-8")
    checker = Path(__file__).with_name("Profile.java")
    command = ["java", "-cp", "/usr/share/java/*", checker, path]
    result = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    assert result.returncode == 0, result.stderr
    axioms, *breaches = result.stdout.splitlines()
    assert breaches == []
    assert int(axioms) >= least_axioms


def reasoned(folder, ntriples):
    """Raises if HermiT finds the triples inconsistent."""
    path = folder / "reasoned.nt"
    path.write_text(ntriples, encoding="utf-8")
    world = owlready2.World()
    world.get_ontology(path.as_uri()).load()
    owlready2.sync_reasoner_hermit(world, debug=0)
    return world


def test_the_built_in_vocabulary_is_owl_2_dl(stepgraph):
    assert_owl_2_dl(stepgraph.folder, stepgraph.ok("ontology"), 10_000)


def test_a_schema_that_dl_cannot_say_directly_is_dl_and_satisfiable(stepgraph):
    (stepgraph.folder / "awkward.exp").write_text(AWKWARD)
    assert_owl_2_dl(stepgraph.folder, stepgraph.ok("ontology", "--schema", "awkward.exp"), 80)
    triples = stepgraph.ok("ontology", "--schema", "awkward.exp", "--format", "ntriples")
    assert list(reasoned(stepgraph.folder, triples).inconsistent_classes()) == []


@pytest.mark.skipif(not AP214.exists(), reason="needs the shared corpus")
def test_the_vocabulary_of_ap214_is_owl_2_dl(stepgraph):
    assert_owl_2_dl(stepgraph.folder, stepgraph.ok("ontology", "--schema", AP214), 10_000)


def test_hermit_finds_the_fleet_consistent_until_it_is_contradicted(stepgraph, arm_layer):
    vocabulary = stepgraph.ok("ontology", "--format", "ntriples")
    world = reasoned(stepgraph.folder, vocabulary + arm_layer.serialize(format="nt"))
    classes = {it.iri for it in world.classes()}
    assert len(classes) > 500
    assert str(ARM.Observed_environment) in classes
    assert list(world.inconsistent_classes()) == []
    assert world[str(ARM.Product)] in world[str(DATA["product/P-200"])].INDIRECT_is_a

    arm_layer.add((DATA["product/P-200"], ARM["Product.id"], Literal("a second id")))
    with pytest.raises(owlready2.OwlReadyInconsistentOntologyError):
        reasoned(stepgraph.folder, vocabulary + arm_layer.serialize(format="nt"))


def test_the_shapes_pass_the_fleet_and_find_each_fault(stepgraph, arm_layer):
    shapes = Graph().parse(data=stepgraph.ok("ontology", "--format", "shacl"), format="turtle")
    conforms, _, text = pyshacl.validate(arm_layer, shacl_graph=shapes, meta_shacl=True)
    assert conforms, text

    pump, version = DATA["product/P-200"], DATA["version/P-200/A"]
    position = next(arm_layer.subjects(RDF.type, ARM.Global_location_representation))
    arm_layer.remove((pump, ARM["Product.id"], None))
    arm_layer.set((version, ARM["Product_version.id"], Literal(7)))
    arm_layer.add((position, RDF.type, ARM.Regional_grid_location_representation))
    conforms, report, _ = pyshacl.validate(arm_layer, shacl_graph=shapes)
    found = {
        (node, report.value(result, SH.sourceConstraintComponent))
        for result, node in report.subject_objects(SH.focusNode)
    }
    assert not conforms
    assert found >= {
        (pump, SH.MinCountConstraintComponent),
        (version, SH.DatatypeConstraintComponent),
        (position, SH.NotConstraintComponent),
    }
