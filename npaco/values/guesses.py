"""Which fields of a road layer seem to hold its directions, speeds and costs."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from .columns import meaning
from .directions import says_one_way
from .speeds import speed_of

Sample = Mapping[str, Sequence[object]]
_SPEED = re.compile(r"speed|km_?/?h|kph|mph|veloc|vitesse|geschw|tempo_?limit|^v_?max|^spd", re.I)
# By how much a planner would want to see it first.
_COSTS = [
    re.compile(words, re.I)
    for words in (
        r"risk|riesgo|risque|risiko|accident|crash|unfall|danger|stress",
        r"^cost$|^expo|climb|ascent|noise|pollut|emission|co2|toll|peaje|fare|price",
        r"cost|kosten|penalty|imped|time|minute|duration|seconds",
    )
]
_NO_COST = re.compile(
    r"(^|_)(f?id|gid|objectid|key|code|node|u|v|source|target|from|to|level|layer|zlev|lanes|part|"
    r"bearing|class|type|year|cover|[xyz][12]?|lon|lat)($|_)|leng|^len|dist|^km$|^miles$",
    re.I,
)
_REVERSES = ("{}_rev", "{}_r", "{}_reverse", "reverse_{}", "rev_{}", "{}_back")


class Guesses(NamedTuple):
    """Names of fields, or empty. Of the `costs`, the first `likely` are named like one."""

    direction: str
    speed: str
    costs: list[str]
    likely: int


def guess_fields(sample: Sample) -> Guesses:
    """From the values of some rows of each field."""
    direction = one_way_field(sample)
    speeds = [name for name in sample if _SPEED.search(name) and _are_speeds(sample[name])]
    speed = max(speeds, key=lambda name: sum(map(bool, sample[name])), default="")
    taken = {direction, *speeds, *(reverse_of(name, list(sample)) for name in sample)}
    ranks = {
        name: next((rank for rank, words in enumerate(_COSTS) if words.search(name)), len(_COSTS))
        for name in sample
        if name not in taken and not _NO_COST.search(name) and _are_amounts(sample[name])
    }
    likely = sum(rank < len(_COSTS) for rank in ranks.values())
    return Guesses(
        direction=direction, speed=speed, costs=sorted(ranks, key=ranks.__getitem__), likely=likely
    )


def one_way_field(sample: Sample) -> str:
    for name, values in sample.items():
        is_coded = not any(isinstance(value, float) for value in values)
        if is_coded and says_one_way(name, (value for value in values if value is not None)):
            return name
    return ""


def reverse_of(cost: str, names: Sequence[str]) -> str:
    """The field that holds a cost against the line, by its name."""
    wanted = [form.format(cost).lower() for form in _REVERSES]
    return next((name for name in names if name.lower() in wanted), "")


def _are_speeds(values: Sequence[object]) -> bool:
    filled = [speed_of(text) for text in map(meaning, values) if text]
    return 2 * sum(0 < speed <= 400 for speed in filled) > len(filled)


def _are_amounts(values: Sequence[object]) -> bool:
    texts = [text.replace(",", ".") for text in map(meaning, set(values)) if text]
    try:
        return any(0 < number < math.inf for number in list(map(float, texts)))
    except ValueError:
        return False
