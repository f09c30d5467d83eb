"""Validates an IFC file with IfcOpenShell, rules included. Prints the number of findings."""

import sys

import ifcopenshell  # type: ignore[import-not-found, unused-ignore]
import ifcopenshell.validate  # type: ignore[import-not-found, unused-ignore]


def main(path: str) -> None:
    logger = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(ifcopenshell.open(path), logger, express_rules=True)
    print(len(logger.statements))


if __name__ == "__main__":
    main(sys.argv[1])
