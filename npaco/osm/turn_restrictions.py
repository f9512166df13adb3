"""From OpenStreetMap's turn restrictions to the turn rules that their "from" ways carry."""

from collections import defaultdict
from dataclasses import dataclass

from ..progress import Feedback
from ..settings import Mode
from . import profiles
from .access import has_conditions, split_values
from .gathering import GatheredRoads
from .items import Relation, Tags
from .profiles import PROFILES, Profile
from .stored import turn_text

# By the ids of a way and of a node on it: the rules for leaving the way there. Each is a pair of
# texts, for a row that starts at the node and for one that ends at it.
TurnTexts = dict[tuple[int, int], list[tuple[str, str]]]


@dataclass(frozen=True, kw_only=True)
class _TurnRestriction:
    """A restriction's kind, such as no_left_turn, and the ids of its members."""

    kind: str
    from_ways: list[int]
    via_nodes: list[int]
    via_ways: list[int]
    to_ways: list[int]

    @classmethod
    def from_relation(cls, relation: Relation, kind: str) -> "_TurnRestriction":
        return cls(
            kind=kind,
            from_ways=_member_ids(relation, "from", "way"),
            via_nodes=_member_ids(relation, "via", "node"),
            via_ways=_member_ids(relation, "via", "way"),
            to_ways=_member_ids(relation, "to", "way"),
        )

    @property
    def ways(self) -> list[int]:
        return [*self.from_ways, *self.via_ways, *self.to_ways]

    @property
    def is_mandatory(self) -> bool:
        return self.kind.startswith("only_")

    @property
    def is_well_formed(self) -> bool:
        """Whether its kind is known, and it leads either through one node or through ways."""
        via_nodes_needed = 0 if self.via_ways else 1
        return self.kind.startswith(("no_", "only_")) and len(self.via_nodes) == via_nodes_needed


def turn_texts(gathered: GatheredRoads, mode: Mode, feedback: Feedback) -> TurnTexts:
    """The rules of the turn restrictions that bind the mode at all hours.

    It counts those that it keeps and skips in `gathered.counts`.
    """
    texts: TurnTexts = defaultdict(list)
    profile = PROFILES[mode]
    if not profile.obeys_turn_restrictions:
        return texts
    counts = gathered.counts
    for relation in gathered.turn_restrictions.values():
        feedback.check()
        is_timed = not profiles.TIME_KEYS.isdisjoint(relation.tags)
        if is_timed or has_conditions(relation.tags):
            counts.conditional_items += 1
        kind = _kind(relation.tags, profile)
        if is_timed or not kind:
            continue
        turn = _TurnRestriction.from_relation(relation, kind)
        is_usable = turn.is_well_formed and _has_its_ways(turn, gathered)
        if is_usable and _add_rules(texts, turn, gathered):
            counts.turn_restrictions += 1
        elif not is_usable and not gathered.closed_ways.isdisjoint(turn.ways):
            counts.closed_turn_restrictions += 1
        else:
            counts.broken_turn_restrictions += 1
    return texts


def _kind(tags: Tags, profile: Profile) -> str:
    """What a relation demands of the mode, such as no_left_turn. Empty if it does not bind it."""
    if not split_values(tags.get("except", "")).isdisjoint(profile.mode_keys):
        return ""
    keys = [f"restriction:{key}" for key in profile.mode_keys]
    # Under a type such as restriction:hgv, the plain key is meant only for that vehicle.
    if tags["type"] == "restriction" or tags["type"] in keys:
        keys.append("restriction")
    return next((tags[key] for key in keys if key in tags), "")


def _member_ids(relation: Relation, role: str, kind: str) -> list[int]:
    """The ids of the members with this role and kind, in order and without repeats."""
    ids = [member.id for member in relation.members if (member.role, member.kind) == (role, kind)]
    return list(dict.fromkeys(ids))


def _to_ways_outside(turn: _TurnRestriction, gathered: GatheredRoads) -> list[int]:
    """The "to" ways beyond the extent that count: an only_ rule into one still bars the others."""
    if not turn.is_mandatory:
        return []
    return [way for way in turn.to_ways if way in gathered.members_outside]


def _has_its_ways(turn: _TurnRestriction, gathered: GatheredRoads) -> bool:
    """Whether the import has a "from" way, all the "via" ways and a "to" way."""
    roads = gathered.roads
    has_to_way = any(way in roads for way in turn.to_ways) or bool(_to_ways_outside(turn, gathered))
    has_from_way = any(way in roads for way in turn.from_ways)
    return has_from_way and has_to_way and all(way in roads for way in turn.via_ways)


def _add_rules(texts: TurnTexts, turn: _TurnRestriction, gathered: GatheredRoads) -> bool:
    """Add a rule for each "from" way that leads to a "to" way. Return whether there was any."""
    roads = gathered.roads
    nodes_of = {way: set(roads[way].node_ids.tolist()) for way in turn.ways if way in roads}
    has_added = False
    for from_way in turn.from_ways:
        if from_way not in roads:
            continue
        via_ways = _in_driving_order(from_way, turn.via_ways, nodes_of)
        if via_ways is None:
            continue
        # The turn leaves the "from" way at an entry, and joins a "to" way at an exit.
        if via_ways:
            entries = nodes_of[from_way] & nodes_of[via_ways[0]]
            exits = nodes_of[via_ways[-1]]
        else:
            entries = nodes_of[from_way] & set(turn.via_nodes)
            exits = entries
        to_ways = [way for way in turn.to_ways if way in roads and nodes_of[way] & exits]
        to_ways += _to_ways_outside(turn, gathered)
        if not exits or not to_ways:
            continue
        # A way should end at its turn, so an entry at one of its ends goes before any other.
        entries_at_ends = entries & set(roads[from_way].node_ids[[0, -1]].tolist())
        rule = _rule_texts(turn, via_ways, to_ways)
        for node in entries_at_ends or entries:
            texts[from_way, node].append(rule)
        has_added = True
    return has_added


def _rule_texts(turn: _TurnRestriction, via_ways: list[int], to_ways: list[int]) -> tuple[str, str]:
    """The stored text of a rule at the start of a row, and at its end."""
    steps = [[way] for way in via_ways] + [to_ways]
    turns_back = turn.kind.endswith("u_turn") and not via_ways
    at_start = turn_text(0, steps, only=turn.is_mandatory, back=turns_back)
    at_end = turn_text(1, steps, only=turn.is_mandatory, back=turns_back)
    return at_start, at_end


def _in_driving_order(
    from_way: int, via_ways: list[int], nodes_of: dict[int, set[int]]
) -> list[int] | None:
    """The "via" ways ordered so that each meets the one before, or None if they do not connect.

    Mappers do not always list them in that order.
    """
    ordered = []
    remaining = list(via_ways)
    previous = from_way
    while remaining:
        touching = [way for way in remaining if nodes_of[way] & nodes_of[previous]]
        if not touching:
            return None
        previous = touching[0]
        remaining.remove(previous)
        ordered.append(previous)
    return ordered
