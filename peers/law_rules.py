"""Applies the rules of the OpenStreetMap wiki's "Default speed limits" to a road's tags and a vehicle."""

import operator
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

Tags = dict[str, str]
KM_PER_MILE = 1.609344
WALK_KMH = 7.0
COMPARISONS: dict[str, Callable[[float, float], bool]] = {
    ">=": operator.ge,
    "<=": operator.le,
    ">": operator.gt,
    "<": operator.lt,
}
# In tonnes, or in metres.
UNITS = {"": 1.0, "lb": 0.000453592, "st": 0.907185, "ft": 0.3048}
TOKEN = re.compile(r'!?\{[^}]*\}|[()]|(?:"[^"]*"|[^\s()])+')


@dataclass(frozen=True)
class Traveller:
    """`modes` are the wiki's words for it, such as `hgv`. `facts` are what conditions ask about, such as `trailer`."""

    modes: tuple[str, ...]
    facts: dict[str, float]


class Rules:
    """The parsed page, as `legal_default_speeds.json` holds it."""

    def __init__(self, page: dict[str, Any]) -> None:
        self.road_types = page["roadTypesByName"]
        self.countries = page["speedLimitsByCountryCode"]

    def rule_for(self, country: str, tags: Tags) -> dict[str, Any] | None:
        """The row that holds. The one with no name is the default, and rows count the more the further from it."""
        rows = self.countries[country]
        default = next((index for index, row in enumerate(rows) if "name" not in row), len(rows))
        in_order = rows[:default:-1] + rows[:default]
        for is_fuzzy in (False, True):
            for row in in_order:
                if self.is_a(row["name"], tags, is_fuzzy):
                    return dict(row)
        return dict(rows[default]) if default < len(rows) else None

    def is_a(self, name: str, tags: Tags, is_fuzzy: bool) -> bool:
        keys = ("filter", "fuzzyFilter") if is_fuzzy else ("filter",)
        filters = (self.road_types.get(name, {}).get(key) for key in keys)
        spaceless = (re.sub(r" ([<>]=) ", r"\1", text) for text in filters if text)
        return any(self.any_of(TOKEN.findall(text), tags, is_fuzzy) for text in spaceless)

    def any_of(self, tokens: list[str], tags: Tags, is_fuzzy: bool) -> bool:
        """Takes tokens from the front, up to a closing bracket. `and` binds before `or`."""
        alternatives = [True]
        while tokens and (token := tokens.pop(0)) != ")":
            if token == "or":
                alternatives.append(True)
            elif token == "(":
                alternatives[-1] &= self.any_of(tokens, tags, is_fuzzy)
            elif token.endswith("}"):
                alternatives[-1] &= self.is_a(token.strip("!{}"), tags, is_fuzzy) != token.startswith("!")
            elif token != "and":
                alternatives[-1] &= has_tag(token, tags)
        return any(alternatives)


def has_tag(test: str, tags: Tags) -> bool:
    parts = re.split(r"(!=|!~|>=|<=|[=~<>])", test, maxsplit=1)
    if len(parts) == 1:
        return (test.lstrip("!") in tags) != test.startswith("!")
    value, sign, wanted = tags.get(parts[0]), parts[1], parts[2].strip('"')
    if sign in COMPARISONS:
        return value is not None and value.isdigit() and COMPARISONS[sign](float(value), float(wanted))
    matches = value is not None and (bool(re.fullmatch(wanted, value)) if "~" in sign else value == wanted)
    return matches != sign.startswith("!")


def holds(condition: str, traveller: Traveller) -> bool:
    """A limit for some hours or months is taken to hold always."""
    if " AND " in condition:
        return all(holds(part, traveller) for part in condition.split(" AND "))
    if found := re.fullmatch(r"([a-z]+)([<>]=?)([\d.]+) ?([a-z]*)", condition):
        name, sign, number, unit = found.groups()
        return COMPARISONS[sign](traveller.facts.get(name, 0), float(number) * UNITS[unit])
    return bool(traveller.facts.get(condition)) if condition.isalpha() else True


def speed_kmh(text: str) -> float:
    if text == "walk":
        return WALK_KMH
    number = min(float(lane) for lane in text.removesuffix(" mph").split("|"))
    return number * KM_PER_MILE if text.endswith("mph") else number


def limits_kmh(tags: Tags, key: str, traveller: Traveller) -> list[float]:
    """What `key` and its conditional twin set for `traveller`."""
    conditional = re.findall(r"([^;@]+) @ \((.*?)\)(?:; |$)", tags.get(f"{key}:conditional", ""))
    values = [tags.get(key, "no"), *(value for value, condition in conditional if holds(condition, traveller))]
    return [speed_kmh(value) for value in values if value != "no"]
