"""Write canonical.tsv: what UDUNITS makes of each canonical unit of the CF standard names.

A row holds the unit, its base units, what 3 is in those, and then, in pairs, each canonical
unit that it converts to and what 3 is there. Version 93 of the table was used.

Run with cf_units installed: python canonical.py cf-standard-name-table.xml
"""

import re
import sys
from pathlib import Path
from xml.etree import ElementTree

from cf_units import Unit  # type: ignore[import-untyped, unused-ignore]

# CF adds the decibel to UDUNITS.
UNKNOWN_TO_UDUNITS = {"dB"}


def base_units(text: str) -> str:
    """Return the definition without its factor, origin or logarithm."""
    definition = re.sub(r".*\(re (.*)\)", r"\1", Unit(text).definition)
    return str(definition.split(" @ ")[0].split(" ")[-1])


def converts(source: str, target: str) -> bool:
    """Tell whether UDUNITS converts, other than by taking reciprocals as from s to Hz."""
    unit = Unit(source)
    return bool(
        unit.is_convertible(target) and unit.convert(2.0, target) > unit.convert(1.0, target)
    )


def main() -> None:
    """Write the table beside this script."""
    found = {entry.text or "" for entry in ElementTree.parse(sys.argv[1]).iter("canonical_units")}
    units = sorted(found - UNKNOWN_TO_UDUNITS - {""})
    lines = []
    for source in units:
        fields = [source]
        for target in [base_units(source), *(unit for unit in units if converts(source, unit))]:
            fields += [target, repr(float(Unit(source).convert(3.0, target)))]
        lines.append("\t".join(fields) + "\n")
    Path(__file__).with_suffix(".tsv").write_text("".join(lines), encoding="utf-8")


if __name__ == "__main__":
    main()
