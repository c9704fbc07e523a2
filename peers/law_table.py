"""Writes `src/route/law/limits.csv` from the parsed wiki page `legal_default_speeds.json`."""

import argparse
import json
import math
import statistics
from pathlib import Path

from law_rules import KM_PER_MILE, WALK_KMH, Rules, Tags, Traveller, limits_kmh

TOWN = "lanes=2 lit=yes sidewalk=both surface=asphalt "
COUNTRY = "lanes=2 rural=yes lit=no sidewalk=no surface=asphalt "
DUAL = "oneway=yes dual_carriageway=yes "
# Each kind of road: the kind whose limit a blank cell takes, and roads of the kind, of which the slowest counts.
# `RoadKind` in the Rust source has the same kinds in the same order.
KINDS: dict[str, tuple[str, list[str]]] = {
    "town": ("", [TOWN + "highway=secondary", TOWN + "highway=secondary rural=no"]),
    "town_minor": ("town", [TOWN + "highway=tertiary", TOWN + "highway=unclassified"]),
    "town_main": ("town", [TOWN + "highway=primary", TOWN + "highway=trunk"]),
    "town_multilane": ("town", [TOWN + "highway=secondary lanes=4 rural=no", TOWN + DUAL + "highway=secondary"]),
    "town_numbered": ("town", [TOWN + "highway=secondary ref=Z9"]),
    "residential": ("town_minor", [TOWN + "highway=residential"]),
    "narrow_street": (
        "residential",
        [TOWN + "highway=residential", TOWN + "highway=residential rural=no sidewalk=no lanes=1"],
    ),
    "alley": ("residential", [TOWN + "highway=service service=alley"]),
    "school_zone": ("residential", [TOWN + "highway=residential hazard=school_zone"]),
    "cycle_street": ("residential", [TOWN + "highway=residential bicycle_road=yes"]),
    "living_street": ("residential", [TOWN + "highway=living_street"]),
    "pedestrian": ("living_street", [TOWN + "highway=pedestrian", TOWN + "highway=living_street"]),
    "rural": ("", [COUNTRY + "highway=secondary"]),
    "rural_minor": ("rural", [COUNTRY + "highway=tertiary", COUNTRY + "highway=unclassified"]),
    "rural_main": ("rural", [COUNTRY + "highway=primary"]),
    "rural_multilane": ("rural_main", [COUNTRY + "highway=primary lanes=4"]),
    "rural_numbered": ("rural", [COUNTRY + "highway=secondary ref=Z9"]),
    "unpaved": ("rural_minor", [COUNTRY + "highway=unclassified surface=gravel"]),
    "dual_carriageway": ("rural_main", [COUNTRY + DUAL + "highway=trunk"]),
    "motorroad": ("rural_main", [COUNTRY + "highway=trunk motorroad=yes"]),
    "dual_motorroad": ("motorroad", [COUNTRY + DUAL + "highway=trunk motorroad=yes"]),
    "motorway": ("dual_motorroad", [COUNTRY + DUAL + "highway=motorway shoulder=right"]),
    "interstate": ("motorway", [COUNTRY + DUAL + "highway=motorway shoulder=right ref=I_80"]),
}


def laden(tonnes: float, length_m: float, axles: int, **more: float) -> dict[str, float]:
    weights = {"weight": tonnes, "weightrating": tonnes, "emptyweight": 0.6 * tonnes, "weightcapacity": 0.5 * tonnes}
    return {**weights, "length": length_m, "axles": axles, "wheels": 2 * axles, **more}


CAR = Traveller((), laden(2.0, 4.5, 2, seats=5))
# Each is the largest of its class.
OTHERS = {
    "wet": Traveller((), {**CAR.facts, "wet": 1}),
    "van": Traveller(("goods",), laden(3.5, 6, 2)),
    "light_lorry": Traveller(("goods", "hgv"), laden(7.5, 8, 2)),
    "rigid_lorry": Traveller(("goods", "hgv"), laden(26, 12, 3)),
    "articulated_lorry": Traveller(
        ("goods", "hgv"), laden(40, 16.5, 5, trailer=1, trailers=1, articulated=1, trailerweight=32)
    ),
    "bus": Traveller(("bus",), laden(19, 12, 2, seats=40)),
}
HEADER = """\
# General speed limits, which hold where no sign does. `make law` writes this file. `docs/maps.md` says how it is read.
# Source: "Default speed limits", by the OpenStreetMap wiki's contributors, {source},
# revision {revisionId} of {date}, as parsed by westnordost/osm-legal-default-speeds.
# Licence: Creative Commons Attribution-ShareAlike 2.0, https://creativecommons.org/licenses/by-sa/2.0/, like its source.
# Changes: the page's rules are applied to the kinds of road and vehicle below. Wales's 20 mph is added, and Estonia's
# 50 km/h for trailers is left out. The place `other` is ours. A country that has only regions gets their lowest limits,
# and so do the Bahamas.
# A row `any` holds for every vehicle. The other rows are the most that a class may drive, whatever a sign says.
# A blank cell is the same as that of the kind which it is a case of. `-` is no limit.
"""
Row = dict[str, float]
Law = dict[str, Row]


def parsed(road: str) -> Tags:
    return {key: value.replace("I_", "I ") for key, value in (tag.split("=") for tag in road.split())}


def limit_kmh(rules: Rules, country: str, road: str, traveller: Traveller) -> float:
    """For the car, the general limit. For any other, what is set for it alone."""
    tags = (rules.rule_for(country, parsed(road)) or {}).get("tags", {})
    general = limits_kmh(tags, "maxspeed", CAR)
    if traveller is CAR:
        return min(general or limits_kmh(tags, "maxspeed:advisory", CAR), default=math.inf)
    own = [kmh for kmh in limits_kmh(tags, "maxspeed", traveller) if kmh not in general]
    by_mode = [kmh for mode in traveller.modes for kmh in limits_kmh(tags, f"maxspeed:{mode}", traveller)]
    conditional = limits_kmh({"x:conditional": tags.get("maxspeed:conditional", "")}, "x", traveller)
    return min(own + by_mode + (conditional if len(general) < 2 else []), default=math.inf)


def law_of(rules: Rules, country: str) -> Law:
    def row(traveller: Traveller) -> Row:
        return {
            kind: min(limit_kmh(rules, country, road, traveller) for road in roads)
            for kind, (_, roads) in KINDS.items()
        }

    law = {"any": row(CAR), **{name: row(traveller) for name, traveller in OTHERS.items()}}
    # Where the page has no row for a lesser street, the country's default must not stand in.
    for kind in ("town_minor", *list(KINDS)[list(KINDS).index("residential") : list(KINDS).index("rural")]):
        law["any"][kind] = min(law["any"][kind], law["any"][KINDS[kind][0]])
    if not country.startswith("US"):
        for own in law.values():
            own["interstate"] = own["motorway"]
    # A made-up number can only raise a limit where any number does.
    for kind in ("town", "rural"):
        name = (rules.rule_for(country, parsed(KINDS[f"{kind}_numbered"][1][0])) or {}).get("name", "")
        plain = (rules.rule_for(country, parsed(KINDS[kind][1][0])) or {}).get("name", "")
        if not any(word in name + plain for word in ("numbered", "Travesía", "Alberta")):
            for own in law.values():
                own[f"{kind}_numbered"] = own[kind]
    return law


def lowest_of(laws: list[Law]) -> Law:
    return {name: {kind: min(law[name][kind] for law in laws) for kind in KINDS} for name in laws[0]}


def cautious(laws: list[Law]) -> Law:
    """What three in four countries allow."""

    def quartile(name: str, kind: str) -> float:
        limits = [min(law[name][kind], law["any"][kind]) for law in laws]
        return 5 * math.floor(statistics.quantiles([kmh for kmh in limits if kmh < math.inf], n=4)[0] / 5)

    general = {kind: quartile("any", kind) for kind in KINDS}
    heavy = ("light_lorry", "rigid_lorry", "articulated_lorry", "bus")
    return {"any": general} | {
        name: {kind: quartile(name, kind) if name in heavy and general[kind] > 50 else math.inf for kind in KINDS}
        for name in OTHERS
    }


def all_laws(rules: Rules) -> dict[str, Law]:
    laws = {country: law_of(rules, country) for country in rules.countries}
    for country in {code[:2] for code in laws if "-" in code}:
        if country not in laws or laws[country]["any"]["town"] == math.inf:
            laws[country] = lowest_of([law for code, law in laws.items() if code.startswith(f"{country}-")])
    # The borders that ecopace has do not tell New Providence from the rest of the Bahamas.
    laws["BS"] = lowest_of([laws["BS"], laws["BS-NP"]])
    laws["EE"]["articulated_lorry"] = laws["EE"]["rigid_lorry"]
    restricted = {kind: 20 * KM_PER_MILE for kind in list(KINDS)[: list(KINDS).index("rural")]}
    laws["GB-WLS"] = {**laws["GB"], "any": laws["GB"]["any"] | restricted}
    other = cautious([law for code, law in laws.items() if len(code) == 2])
    # Where the page has no limit for a road, the nearest kind's holds, or else the cautious one.
    for law in laws.values():
        for kind, (parent, _) in KINDS.items():
            if law["any"][kind] == math.inf:
                law["any"][kind] = max(law["any"][parent], other["any"][kind]) if parent else other["any"][kind]
    return dict(sorted(laws.items())) | {"other": other}


def lines_of(code: str, law: Law) -> list[str]:
    def is_whole(value: float) -> bool:
        return abs(value - round(value)) < 1e-6

    limits = [kmh for row in law.values() for kmh in row.values() if kmh not in (math.inf, WALK_KMH)]
    in_mph = 2 * sum(is_whole(kmh / KM_PER_MILE) for kmh in limits) > len(limits)
    unit, scale = ("mph", KM_PER_MILE) if in_mph else ("kmh", 1.0)

    def cell(row: Row, kind: str) -> str:
        if row[kind] == row.get(KINDS[kind][0]):
            return ""
        return "-" if row[kind] == math.inf else f"{math.floor(10 * row[kind] / scale + 1e-6) / 10:g}"

    rows = {name: row for name, row in law.items() if min(row.values()) < math.inf}
    return [",".join([code, name, unit, *(cell(row, kind) for kind in KINDS)]) for name, row in rows.items()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("page", type=Path, help="legal_default_speeds.json")
    parser.add_argument("table", type=Path, help="the file to write")
    options = parser.parse_args()
    page = json.loads(options.page.read_text(encoding="utf-8"))
    lines = [",".join(["place", "vehicle", "unit", *KINDS])]
    lines += [line for code, law in all_laws(Rules(page)).items() for line in lines_of(code, law)]
    header = HEADER.format(date=page["meta"]["timestamp"][:10], **page["meta"])
    draft = options.table.with_suffix(".new")
    draft.write_text(header + "\n".join(lines) + "\n", encoding="utf-8")
    draft.replace(options.table)


if __name__ == "__main__":
    main()
