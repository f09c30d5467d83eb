"""An independent Part 21 reader accepts our exports, and finds in them what we meant."""

import re

import pytest
from conftest import FLEET, REPOSITORY
from steputils import p21

FIXTURES = sorted((REPOSITORY / "loaders" / "tests" / "modules" / "fixtures").glob("*.mim.stp"))
FLEETS = sorted((REPOSITORY.parent / "shared" / "acceptance").glob("*.stp"))


def references(value):
    if p21.is_reference(value):
        yield value
    elif p21.is_typed_parameter(value):
        yield from references(value.param)
    elif isinstance(value, (list, tuple)):
        for member in value:
            yield from references(member)


def entities(instance):
    return instance.entities if p21.is_complex_entity_instance(instance) else [instance.entity]


@pytest.mark.parametrize("form", ["step", "step-arm"])
@pytest.mark.parametrize("source", [FLEET, *FIXTURES, *FLEETS], ids=lambda path: path.name)
def test_steputils_reads_every_instance_and_no_reference_dangles(stepgraph, source, form):
    stepgraph.ok("load", source)
    text = stepgraph.ok("export", "--format", form)
    instances = p21.loads(text).data[0].instances
    assert len(instances) == len(re.findall(r"^#\d+=", text, re.MULTILINE)) > 0
    for instance in instances.values():
        for entity in entities(instance):
            assert set(references(entity.params)) <= instances.keys()


@pytest.mark.parametrize(("form", "place"), [("step", 1), ("step-arm", 0)])
def test_steputils_finds_the_locations(stepgraph, form, place):
    stepgraph.ok("load", FLEET)
    instances = p21.loads(stepgraph.ok("export", "--format", form)).data[0].instances.values()
    parts = [entity for instance in instances for entity in entities(instance)]
    names = {entity.params[place] for entity in parts if entity.name == "LOCATION"}
    assert names == {"Norway", "Hammerfest", "Hammerfest jetty 2", "Stavanger", "Oman", "Duqm"}
