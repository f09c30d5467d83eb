"""`export --format parquet`, read by DuckDB and Polars."""

from datetime import UTC, datetime

import duckdb
import polars
import pytest

LOG = "time,temperature (degF)\n2024-01-01T01:00+01:00,41\n2024-01-01T02:00+01:00,50\n"


@pytest.fixture
def table(stepgraph):
    """Two downloads that overlap, and a log of text."""
    files = {
        "a.csv": LOG,
        "b.csv": LOG + "2024-01-01T03:00+01:00,59\n",
        "door.csv": "time,door\n2024-01-01T00:30Z,open\n",
    }
    for name, text in files.items():
        (stepgraph.folder / name).write_text(text, encoding="utf-8")
    named = ["--product", "SN-1", "--definition", "COLD", "--set", "location=Dock"]
    stepgraph.ok("import", "readings", "a.csv", "b.csv", "--environment", "TRIP", *named)
    words = ["--column", "door=door:text", "--set", "sensor=S1"]
    stepgraph.ok("import", "readings", "door.csv", "--environment", "TRIP", *words)
    stepgraph.ok("export", "--output", "all.parquet")
    return stepgraph.folder / "all.parquet"


def test_polars_gets_each_reading_once_with_real_timestamps(table):
    frame = polars.read_parquet(table).sort("time")
    assert frame.schema["time"] == polars.Datetime("us", "UTC")
    assert frame["value"].to_list() == [41, None, 50, 59]
    assert frame.row(0, named=True) == {
        "environment": "TRIP",
        "property": "temperature",
        "time": datetime(2024, 1, 1, tzinfo=UTC),
        "value": 41,
        "text": None,
        "unit": "°F",
        "si_value": 278.15,
        "si_unit": "K",
        "product": "SN-1",
        "version": None,
        "location": "Dock",
        "definition": "COLD",
        "definition_version": None,
        "sensor": None,
        "source": "a.csv",
    }
    assert frame.select("text", "sensor", "product").row(1) == ("open", "S1", None)


def test_duckdb_groups_by_time(table):
    rows = duckdb.read_parquet(str(table))
    assert str(rows.types[rows.columns.index("time")]) == "TIMESTAMP WITH TIME ZONE"
    summary = rows.aggregate("property, count(*), epoch(max(time)), avg(value)").order("property")
    assert summary.fetchall() == [("door", 1, 1704069000, None), ("temperature", 3, 1704074400, 50)]


def test_it_comes_back_by_import(stepgraph, table):
    stepgraph.ok("--store", "second", "import", "readings", table)
    stepgraph.ok("--store", "second", "export", "--output", "again.parquet")
    first, again = (polars.read_parquet(it) for it in [table, table.with_name("again.parquet")])
    assert again.drop("source").equals(first.drop("source"))
