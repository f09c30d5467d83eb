"""An item's history, the fleet page and the report in headless Chromium."""

import csv
import hashlib
import re
from xml.etree import ElementTree

import pytest
from conftest import REPOSITORY
from playwright.sync_api import expect


@pytest.fixture
def demo_url(stepgraph, serve):
    stepgraph.ok("demo")
    return serve()


def import_rows(stepgraph, kind, rows):
    with open(stepgraph.folder / f"{kind}.csv", "w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(rows)
    stepgraph.ok("import", kind, f"{kind}.csv")


def middle(shape):
    box = shape.bounding_box()
    return box["x"] + box["width"] / 2


def test_from_the_front_page_to_an_excursion_and_its_report(page, demo_url):
    page.goto(demo_url)
    page.get_by_role("link", name=re.compile(r"^\d+ exceeded")).click()
    page.get_by_label("Class").fill("battery")
    page.get_by_role("button", name="Show").click()
    expect(page.locator(".findings strong")).to_have_text(["BAT-1", "BAT-2", "BAT-3"])
    page.get_by_role("link", name="BAT-1").click()
    expect(page.get_by_role("heading", name="It went outside its limits")).to_be_visible()

    chart = page.get_by_role("img", name=re.compile("^temperature over time: 1 excursion"))
    truck = page.locator("svg.place", has_text="Truck 12").locator("rect").bounding_box()
    peak = chart.locator("circle.outside")
    assert truck["x"] < middle(peak) < truck["x"] + truck["width"]
    assert middle(chart.locator("rect.unknown")) > truck["x"] + truck["width"]
    assert peak.bounding_box()["y"] > chart.locator("line.limit").first.bounding_box()["y"]

    height = chart.bounding_box()["y"] + 30
    page.mouse.move(truck["x"] + 5, height)
    expect(page.locator(".chart output")).to_contain_text("°C · 2024-03-0")
    page.mouse.down()
    page.mouse.move(truck["x"] + truck["width"] - 5, height)
    page.mouse.up()
    page.wait_for_url(re.compile("from=2024-03-03.*to=2024-03-04"))
    expect(page.locator("svg.place")).to_have_text(["Truck 12"])
    with page.expect_download() as download:
        page.get_by_role("link", name="Report").click()
    assert "Only this period is judged" in download.value.path().read_text(encoding="utf-8")


def test_history_fits_a_phone(page, stepgraph, demo_url):
    stepgraph.ok("report", "--product", "BAT-1", "--output", "report.html")
    page.set_viewport_size({"width": 360, "height": 740})
    paths = ["", "fleet", "product/BAT-1", "product/BAT-24V", "product/SN-101"]
    for address in [*(demo_url + it for it in paths), (stepgraph.folder / "report.html").as_uri()]:
        page.goto(address)
        assert page.evaluate("document.documentElement.scrollWidth") <= 360, address


def test_a_report_needs_no_other_file_and_prints(page, stepgraph):
    stepgraph.ok("demo")
    stepgraph.ok("report", "--product", "BAT-1", "--output", "report.html")
    requests = []
    page.on("request", requests.append)
    page.goto((stepgraph.folder / "report.html").as_uri())
    page.emulate_media(media="print", color_scheme="dark")
    expect(page.locator("circle.outside")).to_be_visible()
    digest = hashlib.sha256((REPOSITORY / "examples/batteries/logger-7.csv").read_bytes())
    expect(page.get_by_role("row", name="demo-logger-7.csv")).to_contain_text(digest.hexdigest())
    expect(page.locator("h1")).to_have_css("color", "rgb(27, 34, 43)")
    assert len(requests) == 1


def test_a_large_fleet_is_counted_after_the_front_page_and_is_paged(page, stepgraph, serve):
    items = [[f"U-{number}", "PUMP", "A"] for number in range(450)]
    import_rows(stepgraph, "items", [["id", "design", "version"], *items])
    page.goto(serve())
    page.get_by_role("link", name=re.compile("^450 unchecked")).click()
    expect(page.locator(".findings li")).to_have_count(100)
    page.get_by_role("link", name="Next").click()
    expect(page.locator(".findings strong").first).to_have_text("U-100")


def test_names_stay_text_in_a_timeline_a_report_and_a_picture(page, stepgraph, serve):
    name = "</svg></title><img src=x onerror=alert(1)> & '"
    item, place, log, limits = (f"{kind} {name}" for kind in ("item", "place", "log", "limits"))
    times = ["2024-01-01T00:00Z", "2024-01-01T01:00Z"]
    import_rows(
        stepgraph, "placements", [["item", "location", "start", "end"], [item, place, *times]]
    )
    columns = ["definition", "product", "property", "upper", "unit"]
    import_rows(stepgraph, "limits", [columns, [limits, item, "temperature", 8, "°C"]])
    columns = ["environment", "product", "time", "temperature (°C)"]
    import_rows(stepgraph, "readings", [columns, *([log, item, time, 9] for time in times)])
    for output in ("report.html", "picture.svg"):
        stepgraph.ok("report", "--product", item, "--output", output)
    assert place in "".join(
        ElementTree.parse(stepgraph.folder / "picture.svg").getroot().itertext()
    )
    page.goto(serve() + "fleet")
    page.get_by_role("link", name=item).click()
    for address in (page.url, (stepgraph.folder / "report.html").as_uri()):
        page.goto(address)
        expect(page.locator("svg.place")).to_contain_text(place)
        assert page.locator("main img").count() == 0
