"""Parses a Part 21 file with steputils. Prints the number of instances and the seconds it took."""

import sys
import time
from pathlib import Path

from steputils import p21  # type: ignore[import-untyped]


def main(path: Path) -> None:
    text = path.read_text(encoding="ascii")
    start = time.perf_counter()
    exchange = p21.loads(text)
    seconds = time.perf_counter() - start
    print(sum(len(section.instances) for section in exchange.data), seconds)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
