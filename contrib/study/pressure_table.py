"""Reading a table of pressures, as people and flow solvers write them."""

import codecs
import csv
import math
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Optional

from programs import Failure

ROLES = "pressure", "suction", "leading", "trailing", "tip", "fillet"
LENGTHS = {"": 1e3, "m": 1e3, "cm": 10, "mm": 1, "in": 25.4, "ft": 304.8}  # in mm
PRESSURES = {"": 1e-6, "pa": 1e-6, "kpa": 1e-3, "mpa": 1, "bar": 0.1, "psi": 6.894757293e-3}  # in MPa
HEADINGS = {"face": "face", "p": "p", "pressure": "p", "static pressure": "p",
            **{name: letter for i, letter in enumerate("xyz")
               for name in (letter, f"{letter} coordinate", f"points:{i}", f"points {i}")}}
NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)?")
COMMENT = re.compile(r"#(?![A-Z]{3}|N/A)")  # and not a spreadsheet's error
THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2},[0-9]{3}")
DECIMAL_COMMA = re.compile(r"[0-9],([0-9]{1,2}|[0-9]{4,})(?![0-9])")

Columns = dict[str, tuple[int, str]]  # the place and the unit of each


@dataclass
class Table:
    """One of the two is filled, in mm and MPa."""

    name: str
    by_role: dict[str, float] = field(default_factory=dict)
    points: list[list[float]] = field(default_factory=list)  # x, y, z, p


def decode(data: bytes) -> str:
    """Only ASCII has a meaning here, so a code page need not be known."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    if b"\0" in data[:2]:
        return data.decode("utf-16-be" if data[0] == 0 else "utf-16-le", "replace")
    return data.decode("utf-8-sig", "replace")


def split(line: str, separator: str) -> list[str]:
    if separator == " ":
        return re.sub(r"\s*[\[(]\s*(\w*)\s*[\])]", r"[\1]", line).split()
    return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]


def find_columns(cells: list[str], place: str) -> Optional[Columns]:
    """None unless CELLS are the headings."""
    found = []
    for i, cell in enumerate(cells):
        name, _, unit = cell.lower().replace("(", "[").partition("[")
        name = " ".join(re.split(r"[-_\s]+", name.strip()))
        if name not in HEADINGS and not unit and name.rpartition(" ")[2] in {*LENGTHS, *PRESSURES}:
            name, _, unit = name.rpartition(" ")
        if name in HEADINGS:
            found.append((HEADINGS[name], (i, unit.strip(" ])"))))
    columns = dict(found)
    wanted = next((keys for keys in ("xyzp", ("face", "p")) if set(keys) <= set(columns)), None)
    if wanted and len(found) > len(columns):
        raise Failure(f"{place}: two columns have the same meaning; keep one")
    return {key: columns[key] for key in wanted} if wanted else None


def read_value(text: str, unit: str, units: dict[str, float], place: str) -> float:
    if unit not in units:
        raise Failure(f"{place}: its column has the unit '{unit}'; give one of{', '.join(units)[1:]}")
    plain = text.lower().replace("\N{MINUS SIGN}", "-")
    plain = plain.replace(",", ".")
    if not NUMBER.fullmatch(plain) or not math.isfinite(float(plain)):
        raise Failure(f"{place}: '{text[:40]}' is not a number")
    return float(plain) * units[unit]


def add_row(table: Table, columns: Columns, cells: list[str], place: str) -> None:
    values = [read_value(cells[i], unit, PRESSURES if key == "p" else LENGTHS, place)
              for key, (i, unit) in columns.items() if key != "face"]
    if "face" not in columns:
        table.points.append(values)
        return
    role = cells[columns["face"][0]].lower()
    if role not in ROLES or role in table.by_role:
        raise Failure(f"{place}: the face '{role[:40]}' must be one of {', '.join(ROLES)}, and come once")
    table.by_role[role] = values[0]


def read_rows(table: Table, lines: list[str]) -> None:
    columns, headings, separator, decimal_comma = None, [], ",", False
    for number, line in enumerate(lines, 1):
        place = f"{table.name}:{number}"
        if columns is None:
            for separator in ",;\t| ":
                headings = split(line.lstrip("# "), separator)
                if columns := find_columns(headings, place):
                    decimal_comma = separator != "," and any(map(DECIMAL_COMMA.search, lines[number:]))
                    break
            continue
        cells = split(line, separator)
        if not any(cells) or COMMENT.match(cells[0]) or cells == headings:
            continue
        if len(cells) <= max(i for i, _ in columns.values()) or any(cells[len(headings):]):
            raise Failure(f"{place}: there are {len(cells)} values under {len(headings)} headings")
        if not decimal_comma and any(THOUSANDS.fullmatch(cells[i]) for i, _ in columns.values()):
            raise Failure(f"{place}: a comma here may mark decimals or thousands; write a point or nothing")
        add_row(table, columns, cells, place)
    if columns is None:
        raise Failure(f"{table.name}: no line has the headings x, y, z and pressure, or face and pressure")


def read_table(path: Path) -> Table:
    table = Table(str(path))
    try:
        read_rows(table, re.split(r"\r\n?|\n", decode(path.read_bytes()).rstrip("\x1a")))
    except csv.Error as error:
        raise Failure(f"{path}: {error}") from None
    if not table.points and not table.by_role:
        raise Failure(f"{path}: there is nothing under the headings")
    return table
