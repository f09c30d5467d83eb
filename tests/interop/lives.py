"""An invented fleet whose items move, are installed in one another, and share their loggers."""

import random
from datetime import UTC, datetime, timedelta

START = datetime(2024, 3, 1, tzinfo=UTC)


def at(minutes):
    return (START + timedelta(minutes=minutes)).isoformat()


def log(heading, minutes, low, high):
    """A logger's file. Its values have all seventeen digits, which Virtuoso does not print."""
    chance = random.Random(f"{heading} {minutes}")
    return [f"time,{heading}", *(f"{at(n)},{chance.uniform(low, high)!r}" for n in minutes)]


REGISTERS = {
    "items": [
        "id,design,version",
        *(f"{design}-{n},{design},A" for design in ["SEAL", "PUMP", "CRATE"] for n in [1, 2]),
    ],
    "locations": ["id,parent", "SITE,", "HALL,SITE", "FRIDGE,HALL", "YARD,SITE", "SHIP,"],
    "limits": [
        "definition,version,start,product,property,lower,upper,unit,allowance",
        "SEALS,1,,SEAL,temperature,0,30,°C,2 h",
        "COLD,1,2024-01-01,,temperature,2,8,°C,",
        "COLD,2,2024-03-01T10:00Z,,temperature,2,12,°C,90 min",
        "PUMPS,1,,PUMP,temperature rise,,5,K,",
        "PUMPS,1,,PUMP,noise,,80,dB,",
    ],
    "placements": [
        "item,location,start,end",
        f"SEAL-1,FRIDGE,{at(0)},{at(300)}",
        f"SEAL-2,HALL,{at(0)},{at(500)}",
        f"SEAL-2,SHIP,{at(500)},{at(700)}",
        f"SEAL-2,YARD,{at(700)},{at(1400)}",
        f"PUMP-1,HALL,{at(100)},{at(600)}",
        f"PUMP-2,YARD,{at(0)},{at(1400)}",
        f"CRATE-1,YARD,{at(600)},{at(1400)}",
    ],
    "installations": [
        "item,assembly,start,end",
        f"SEAL-1,PUMP-1,{at(300)},{at(1000)}",
        f"SEAL-1,PUMP-2,{at(1000)},{at(1400)}",
        f"PUMP-1,CRATE-1,{at(600)},{at(1400)}",
    ],
}

CELSIUS = "temperature (°C)"
LOGS = {
    # Its bundles of readings are more than the Virtuoso of the tests sends at once.
    "HALL --location HALL": log(CELSIUS, [n / 5 for n in range(7000)], 18, 30.1),
    "YARD --location YARD": log("temperature (°F)", range(0, 1200, 20), 25, 95),
    "FRIDGE --location FRIDGE --definition COLD": log(CELSIUS, range(0, 1400, 4), 1.8, 8.5),
    "TAG --product CRATE-1 --definition COLD": log(CELSIUS, range(550, 900, 10), 3, 13),
    # The same logger: downloaded again with an overlap, and then put into another crate.
    "TAG --product CRATE-1": log(CELSIUS, range(850, 950, 5), 3, 13),
    "TAG --product CRATE-2 --definition COLD": log(CELSIUS, range(1000, 1400, 30), 3, 7),
    "MOTOR --product PUMP-2": log("temperature rise (°C)", range(0, 1400, 100), 1, 6),
    "MICROPHONE --product PUMP-2": log("noise (dB)", range(0, 1400, 100), 60, 85),
    "PROBES --product PUMP-2": [
        f"time,sensor,{CELSIUS}",
        *(f"{at(n + 0.002)},{name},{n % 37}" for n in range(1100, 1300, 7) for name in "AB"),
    ],
}


def load(stepgraph):
    def add(kind, name, lines, *flags):
        (stepgraph.folder / name).write_text("\n".join(lines) + "\n", encoding="utf-8")
        stepgraph.ok("import", kind, name, *flags)

    for kind, lines in REGISTERS.items():
        add(kind, f"{kind}.csv", lines)
    for number, (flags, lines) in enumerate(LOGS.items()):
        add("readings", f"log-{number}.csv", lines, "--environment", *flags.split())


def questions():
    """Those that read the logs, over all time and over a period that cuts through them."""
    for period in [{}, {"from": at(305), "to": at(1111)}]:
        for name in ["history", "excursions", "compliance", "dose", "exceedances"]:
            yield name, period
        yield "readings", {"environment": "TAG", **period}
    yield "exposure", {"product": "PUMP-2"}
    yield "compliance", {"product": "SEAL", "max-gap": "15 min"}
    yield "excursions", {"environment": "FRIDGE"}
    yield "readings", {"environment": "HALL"}
    yield "bom", {"product": "CRATE-1", "at": at(700)}
    yield "where-used", {"product": "SEAL-1", "at": at(700)}
