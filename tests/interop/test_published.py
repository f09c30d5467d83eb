"""A published site on plain web servers."""

import csv
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from html.parser import HTMLParser
from urllib.parse import quote, urljoin
from urllib.request import urlopen

import pytest
from playwright.sync_api import expect
from rdflib import Graph, URIRef
from rdflib.compare import isomorphic

IDS = ["TRIP 7", "Kühlraum 3", "50%", "2024/07", "2024", "a+b & c#1", "why?", "%2F"]
NO_FOLDERS = ["../../outside", "/outside", "</script><p>", "2024/index.html", "x" * 300]

NGINX = """daemon off; master_process off; pid nginx.pid; error_log stderr; events {{}}
http {{
  access_log off;
  client_body_temp_path temp; proxy_temp_path temp; fastcgi_temp_path temp;
  uwsgi_temp_path temp; scgi_temp_path temp;
  server {{ listen 127.0.0.1:{port}; root www; }}
}}"""


class Page(HTMLParser):
    """The JSON-LD of a page, and the addresses that it links to."""

    def __init__(self, text):
        super().__init__()
        self.json_ld, self.links, self.is_inside = "", [], False
        self.feed(text)

    def handle_starttag(self, tag, attrs):
        attributes = dict(attrs)
        self.is_inside = attributes.get("type") == "application/ld+json" and tag == "script"
        self.links += [attributes["href"]] if "href" in attributes else []

    def handle_endtag(self, tag):
        self.is_inside = False

    def handle_data(self, data):
        self.json_ld += data if self.is_inside else ""

    def graph(self):
        return Graph().parse(data=self.json_ld, format="json-ld")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def web_server(kind, folder, port):
    """Serves `folder/www`."""
    (folder / "nginx.conf").write_text(NGINX.format(port=port))
    command = {
        "nginx": ["nginx", "-e", "stderr", "-p", folder, "-c", "nginx.conf"],
        "python": [sys.executable, "-m", "http.server", "-b", "127.0.0.1", "-d", "www", str(port)],
    }[kind]
    with subprocess.Popen(command, cwd=folder) as process:
        try:
            while True:
                assert process.poll() is None, f"{kind} did not start"
                with socket.socket() as probe:
                    if probe.connect_ex(("127.0.0.1", port)) == 0:
                        break
                time.sleep(0.05)
            yield
        finally:
            process.terminate()


def fetch(address):
    """The address after redirects, and the text there."""
    with urlopen(address) as reply:
        return reply.url, reply.read().decode()


def publish(stepgraph, ids, *flags):
    """An environment for each id, observed on an item of its own. Gives the warnings."""
    with open(stepgraph.folder / "log.csv", "w", encoding="utf-8", newline="") as file:
        rows = [[it, f"SN {it}", f"2024-01-01T0{hour}:00Z", 5] for it in ids for hour in (0, 1)]
        csv.writer(file).writerows([["environment", "product", "time", "temperature (°C)"], *rows])
    stepgraph.ok(*flags, "import", "readings", "log.csv")
    result = stepgraph.run("publish", "www/records")
    assert result.returncode == 0, result.stderr
    return [line for line in result.stderr.splitlines() if line.startswith("warning")]


@pytest.mark.parametrize("server", ["nginx", "python"])
def test_every_record_answers_at_its_iri_with_its_rdf(stepgraph, server):
    port = free_port()
    base = f"http://127.0.0.1:{port}/records/"
    publish(stepgraph, IDS, "--base", base)
    with web_server(server, stepgraph.folder, port):
        for name in IDS + [f"SN {it}" for it in IDS]:
            iri = f"{base}product/{quote(name, safe='')}"
            address, text = fetch(iri)
            turtle = Graph().parse(data=fetch(urljoin(address, "index.ttl"))[1], format="turtle")
            assert (URIRef(iri), None, None) in turtle
            assert isomorphic(Page(text).graph(), turtle), name
        for link in Page(fetch(base)[1]).links:
            assert fetch(urljoin(base, link))[1]


def test_an_id_that_cannot_be_a_folder_stays_inside_the_site_and_its_script(stepgraph):
    warnings = publish(stepgraph, NO_FOLDERS, "--base", "https://example.com/records/")
    assert len(warnings) == 1
    assert "'../../outside'" in warnings[0]
    assert {it.name for it in stepgraph.folder.iterdir()} == {"log.csv", "store", "www"}
    assert [it.name for it in (stepgraph.folder / "www").iterdir()] == ["records"]
    pages = list(stepgraph.folder.glob("www/records/record/*/index.html"))
    assert len(pages) >= len(NO_FOLDERS)
    for page in pages:
        turtle = Graph().parse(page.with_suffix(".ttl"))
        assert isomorphic(Page(page.read_text(encoding="utf-8")).graph(), turtle)


def test_a_base_that_only_this_machine_knows_is_warned_of(stepgraph):
    [warning] = publish(stepgraph, ["TRIP 7"])
    assert "http://localhost:10303/" in warning


def test_the_page_of_an_id_with_a_slash_finds_its_style_and_its_neighbours(stepgraph, page):
    port = free_port()
    base = f"http://127.0.0.1:{port}/records/"
    publish(stepgraph, ["2024/07"], "--base", base)
    with web_server("python", stepgraph.folder, port):
        page.goto(base + "product/2024%2F07")
        page.wait_for_url("**/2024/07/")
        page.get_by_role("link", name="SN 2024/07").first.click()
        expect(page.get_by_role("img", name="temperature over time")).to_have_css("height", "208px")
