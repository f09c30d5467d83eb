"""Answers as xlsx, read by openpyxl."""

import io
import subprocess
from datetime import datetime
from urllib.request import urlopen

import openpyxl

LOG = """environment,time,temperature (°C),door
007,2024-03-01T12:30:15Z,-4.5,=1+1
007,1899-01-01T00:00:00Z,3,
"""


def test_a_workbook_has_dates_numbers_text_and_the_notes(stepgraph, serve):
    (stepgraph.folder / "log.csv").write_text(LOG, encoding="utf-8")
    stepgraph.ok("import", "readings", "log.csv", "--column", "door=door")

    def ask(*arguments):
        with stepgraph.start("ask", *arguments, "--format", "xlsx", stdout=subprocess.PIPE) as run:
            return openpyxl.load_workbook(io.BytesIO(run.stdout.buffer.read()))

    workbook = ask("readings", "--environment", "007")
    headings, *rows = workbook["Answer"].values
    readings = [dict(zip(headings, row, strict=True)) for row in rows]
    assert {(it["time"], it["value"], it["unit"]) for it in readings} == {
        (datetime(2024, 3, 1, 12, 30, 15), -4.5, "°C"),
        (datetime(2024, 3, 1, 12, 30, 15), "=1+1", None),
        ("1899-01-01T00:00:00Z", 3, "°C"),
    }
    assert all(cell.data_type != "f" for row in workbook["Answer"] for cell in row)

    empty = ask("exceedances", "--environment", "007", "--from", "2030-01-01")
    assert any("no readings" in note for (note,) in empty["Notes"].values)

    with urlopen(serve() + "questions/readings?environment=007&format=xlsx") as reply:
        assert "readings.xlsx" in reply.headers["Content-Disposition"]
        served = openpyxl.load_workbook(io.BytesIO(reply.read()))
    assert list(served["Answer"].values) == [headings, *rows]
