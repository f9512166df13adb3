"""How to read a road layer."""

from dataclasses import dataclass

from ..errors import InputError
from ..settings import CostMode, Direction, MissingCost, UTurns, require_in_range

_COLUMNS = (
    *("first_cost", "first_cost_reverse", "second_cost", "second_cost_reverse"),
    *("speed_field", "direction_field", "start_level_field", "end_level_field"),
    "road_id_field",
)


@dataclass(frozen=True, kw_only=True)
class RoadSpec:
    """Each field is the Processing parameter of the same name in capitals, but for the last two.

    `own_fields` are the further columns, by name, that an imported layer has its rules in.
    """

    first_cost: str = ""
    first_cost_mode: CostMode = CostMode.TOTAL
    first_cost_reverse: str = ""
    second_cost: str = ""
    second_cost_mode: CostMode = CostMode.TOTAL
    second_cost_reverse: str = ""
    extra_costs: tuple[str, ...] = ()
    speed_field: str = ""
    default_speed: float = 50.0
    missing_cost: MissingCost = MissingCost.STOP
    negative_is_closed: bool = False
    direction_field: str = ""
    value_forward: str = ""
    value_backward: str = ""
    value_both: str = ""
    value_closed: str = ""
    default_direction: Direction = Direction.BOTH
    tolerance: float = 0.0
    join_crossings: bool = False
    start_level_field: str = ""
    end_level_field: str = ""
    road_id_field: str = ""
    u_turns: UTurns = UTurns.DEAD_ENDS
    one_cost: bool = False
    own_fields: tuple[tuple[str, str], ...] = ()

    def __post_init__(self) -> None:
        for name in ("default_speed", "tolerance"):
            require_in_range(name, getattr(self, name))
        for name in ("FIRST_COST", "SECOND_COST"):
            if f"{name}_REVERSE" in self.columns and name not in self.columns:
                raise InputError(
                    f"{name}_REVERSE is set but {name} is empty. Set both, or neither."
                )

    @property
    def columns(self) -> dict[str, str]:
        """The fields and expressions to read, by the name of their parameter."""
        named = {name.upper(): getattr(self, name) for name in _COLUMNS}
        named |= {f"EXTRA_COSTS {n}": field for n, field in enumerate(self.extra_costs, 1)}
        return {name: text for name, text in (*named.items(), *self.own_fields) if text.strip()}

    @property
    def listed_directions(self) -> dict[Direction, str]:
        return {way: getattr(self, f"value_{way.name.lower()}") for way in Direction}
