"""From restriction relations to the turn rules that the roads leading into them carry."""

from collections import defaultdict

from ..progress import Feedback
from ..settings import Mode
from . import profiles
from .access import has_conditions, listed
from .gathering import Gathered
from .items import Relation, Tags
from .stored import turn_text

# By way and node: a rule's text for a row that starts there, and for one that ends there.
TurnTexts = dict[tuple[int, int], list[tuple[str, str]]]


def turn_texts(found: Gathered, mode: Mode, feedback: Feedback) -> TurnTexts:
    texts: TurnTexts = defaultdict(list)
    for relation in found.relations.values() if mode != Mode.FOOT else ():
        feedback.check()
        kind = _kind(relation.tags, mode)
        is_timed = not profiles.TIMED_RESTRICTION.isdisjoint(relation.tags)
        found.counts["conditional"] += is_timed or has_conditions(relation.tags)
        if kind and not is_timed:
            found.counts[_add(texts, relation, kind, found)] += 1
    return texts


def _kind(tags: Tags, mode: Mode) -> str:
    """Such as no_left_turn. Empty if the relation does not bind the mode."""
    names = profiles.ACCESS_KEYS[mode][:-1]
    own = [f"restriction:{name}" for name in names]
    if listed(tags.get("except", "")) & {*names}:
        return ""
    keys = [*own, "restriction"] if tags["type"] in (*own, "restriction") else own
    return next((tags[key] for key in keys if key in tags), "")


def _add(texts: TurnTexts, relation: Relation, kind: str, found: Gathered) -> str:
    """Returns what to count the relation as."""
    firsts, nodes, vias, lasts = (
        list(dict.fromkeys(m.id for m in relation.members if (m.role, m.kind) == wanted))
        for wanted in (("from", "way"), ("via", "node"), ("via", "way"), ("to", "way"))
    )
    is_closed = not found.closed_ways.isdisjoint([*firsts, *vias, *lasts])
    # An only_ rule into a way beyond the extent still bars the other ways.
    beyond = [way for way in lasts if way in found.outside] if kind.startswith("only_") else []
    firsts, lasts = ([way for way in ways if way in found.roads] for ways in (firsts, lasts))
    is_whole = firsts and (lasts or beyond) and all(way in found.roads for way in vias)
    if not (is_whole and len(nodes) == (not vias) and kind.startswith(("no_", "only_"))):
        return "closed turns" if is_closed else "broken turns"
    on = {way: set(found.roads[way].nodes.tolist()) for way in (*firsts, *vias, *lasts)}
    outcome = "broken turns"
    for first in firsts:
        if (chain := _in_order(first, vias, on)) is None:
            continue
        ends = set(found.roads[first].nodes[[0, -1]].tolist())
        entries = on[first] & (on[chain[0]] if chain else {*nodes})
        exits = on[chain[-1]] if chain else entries
        if exits and (reached := [way for way in lasts if on[way] & exits] + beyond):
            steps = [*([way] for way in chain), reached]
            only, back = kind.startswith("only_"), kind.endswith("u_turn") and not chain
            start, end = (turn_text(at, steps, only=only, back=back) for at in (0, 1))
            for node in entries & ends or entries:
                texts[first, node].append((start, end))
            outcome = "turns"
    return outcome


def _in_order(first: int, vias: list[int], on: dict[int, set[int]]) -> list[int] | None:
    """Mappers do not always list the ways in the order in which they are driven."""
    chain, rest = [first], list(vias)
    while rest:
        if (way := next((way for way in rest if on[way] & on[chain[-1]]), None)) is None:
            return None
        rest.remove(way)
        chain.append(way)
    return chain[1:]
