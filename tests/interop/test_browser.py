"""The pages in headless Chromium."""

import re

import pytest
from conftest import FLEET
from playwright.sync_api import expect

HOSTILE = ["<script>alert(1)</script>", '"} DROP ALL #', "'><img src=x onerror=alert(1)>"]
PAGES = [
    "",
    "products",
    "product/P-200",
    "product/WINTER-101",
    "source/fleet.stp/1",
    "locations",
    "questions/exceedances",
    "query",
    "sources",
    "ontology/arm",
]


def test_from_search_to_a_product_to_its_chart(page, fleet_url):
    page.goto(fleet_url)
    page.get_by_role("searchbox").fill("unit 101")
    page.keyboard.press("Enter")
    page.get_by_role("link", name="SN-101").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Unit 101")
    page.get_by_role("link", name="WINTER-101", exact=True).click()

    chart = page.get_by_role("img", name=re.compile("^temperature"))
    expect(chart.locator("rect.band")).to_be_visible()
    expect(chart.locator("circle.outside").first).to_be_visible()
    chart.press("End")
    expect(page.locator(".chart output", has_text="°C")).to_be_visible()

    readings, box = chart.locator("circle[cx]").count(), chart.bounding_box()
    page.mouse.move(box["x"] + box["width"] * 0.1, box["y"] + 20)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] * 0.6, box["y"] + 20)
    page.mouse.up()
    page.wait_for_url(re.compile("from=.*to="))
    assert 0 < chart.locator("circle[cx]").count() < readings


def test_a_question_with_suggestions_download_and_sparql(page, fleet_url):
    page.goto(fleet_url + "questions")
    page.locator("a[href$='questions/materials-of']").click()
    page.get_by_label("product").press_sequentially("sea wa")
    expect(page.locator("datalist option")).to_have_count(1)
    page.get_by_label("product").fill(page.locator("datalist option").get_attribute("value"))
    page.keyboard.press("Enter")
    expect(page.get_by_role("cell", name="bronze").first).to_be_visible()
    with page.expect_download() as download:
        page.get_by_role("link", name="CSV").first.click()
    assert "bronze" in download.value.path().read_text()
    page.get_by_text("SPARQL", exact=True).click()
    page.get_by_role("button", name="Run in the editor").click()
    expect(page.locator("#results")).to_contain_text("bronze")


def test_a_query_by_keyboard(page, fleet_url):
    page.goto(fleet_url + "query")
    page.get_by_label("SPARQL query").fill('SELECT ?p { ?p sg:id "P-200" }')
    page.keyboard.press("Control+Enter")
    page.get_by_role("link", name="product/P-200").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Sea water pump")


def test_forms_work_without_scripts(browser, fleet_url):
    page = browser.new_context(java_script_enabled=False).new_page()
    page.goto(fleet_url + "query")
    page.get_by_role("button", name="Run").click()
    assert "Sea water pump" in page.locator("#results").inner_text()
    page.context.close()


@pytest.mark.parametrize("name", HOSTILE)
def test_a_hostile_name_stays_text(page, stepgraph, serve, name):
    text = FLEET.read_text(encoding="utf-8")
    quoted = name.replace("'", "''")
    for ordinary in ("SN-101", "Unit 101", "Cold spell at jetty 2", "humidity", "Norway", "bronze"):
        text = text.replace(f"'{ordinary}'", f"'{quoted}'")
    for twin in ("Unit 102", "Unit 103"):
        text = text.replace(f"'{twin}'", f"'{quoted} twin'")
    (stepgraph.folder / "hostile.stp").write_text(text, encoding="utf-8")
    stepgraph.ok("load", "hostile.stp")
    url = serve()
    page.goto(url)
    page.get_by_role("searchbox").fill(name)
    page.keyboard.press("Enter")
    page.get_by_role("row").filter(has_text="Individual", has_not_text="twin").get_by_role(
        "link"
    ).click()
    expect(page.get_by_role("heading", level=1)).to_have_text(name)
    page.goto(url + "questions/location-history")
    page.get_by_label("product").fill(name)
    page.keyboard.press("Enter")
    expect(page.get_by_role("cell", name="Hammerfest jetty 2")).to_be_visible()
    page.get_by_label("product").fill(f"{name} twin")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("more than one product")
    page.get_by_role("link", name="SN-102").click()
    expect(page.get_by_role("table")).to_be_visible()
    stepgraph.ok("publish", "site")
    published = (stepgraph.folder / "site/product/WINTER-101/index.html").as_uri()
    paths = ("product/WINTER-101", "locations", "materials", "questions/products")
    for address in (*(url + path for path in paths), published):
        page.goto(address)
        expect(page.locator("main")).to_contain_text(name)
        assert page.locator("main script, main img").count() == 0


def test_no_page_is_wider_than_a_phone(page, fleet_url):
    page.set_viewport_size({"width": 360, "height": 740})
    for path in PAGES:
        page.goto(fleet_url + path)
        assert page.evaluate("document.documentElement.scrollWidth") <= 360, path


def test_logs_are_previewed_completed_and_then_stored(page, serve, stepgraph):
    logs = [stepgraph.folder / name for name in ["TRIP-1.csv", "TRIP-2.csv"]]
    for log, value in zip(logs, [9, 4], strict=True):
        log.write_text(f"time,<b>Temp (degC)\n2024-03-14 10:00,5\n2024-03-14 11:00,{value}\n")
    page.goto(serve("--token", "secret") + "sources")
    page.get_by_label("Token").fill("secret")
    page.get_by_label("Files").set_input_files(logs)
    expect(page.locator(".problem").first).to_contain_text("environment")
    page.get_by_label("Environment").fill("{stem}")
    page.keyboard.press("Enter")
    page.get_by_label("Time zone").fill("Europe/Oslo")
    page.get_by_role("button", name="Look again").click()

    expect(page.get_by_role("img", name="<b>Temp: 2 readings, 5 to 9 °C")).to_be_visible()
    expect(page.get_by_role("img", name="<b>Temp: 2 readings, 4 to 5 °C")).to_be_visible()
    store = page.get_by_role("button", name="Store 2 tables")
    page.get_by_label("Product").fill("SN-1")
    expect(store).to_be_hidden()
    page.keyboard.press("Enter")
    expect(store).to_be_visible()
    assert stepgraph.ok("sources", "list", "--json") == ""

    store.click()
    expect(page.get_by_role("link", name="TRIP-2.csv")).to_be_visible()
    readings = stepgraph.ok("ask", "readings", "--environment", "TRIP-1", "--format", "csv")
    assert "2024-03-14T10:00:00Z,9,°C" in readings


def test_a_source_is_uploaded_and_removed(page, serve):
    page.goto(serve("--token", "secret") + "sources")
    page.get_by_label("Token").fill("secret")
    page.get_by_label("File").set_input_files(FLEET)
    page.get_by_role("button", name="Upload").click()
    expect(page.get_by_role("link", name="fleet.stp")).to_be_visible()
    page.get_by_role("button", name="Remove").click()
    expect(page.get_by_text("Nothing has been loaded yet")).to_be_visible()
