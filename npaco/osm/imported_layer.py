"""Reads the rules that an imported layer carries, whatever has been done to it since."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Mask, Objects, pair_keys
from ..errors import InputError
from ..progress import Feedback
from ..roads.lines import Lines
from ..routing.network import Traffic
from ..settings import CostMode, Mode
from ..values.columns import Column, id_text, meaning, quoted
from ..values.numbers import read_numbers
from ..values.spec import RoadSpec
from ..values.turns import TurnRules
from . import stored

_OWN = "OWN "
_TURNED = {"yes": "-1", "-1": "yes"}


class OwnRules(NamedTuple):
    """`columns` are those of the spec, with the layer's own costs and directions put right."""

    columns: dict[str, Column]
    traffic: Traffic
    levels: Ints | None
    barred_ends: Mask


class _Edits(NamedTuple):
    """`share` is a row's length over that of its import. `cut` marks ends made by a split."""

    share: Floats
    is_reversed: Mask
    cut: Mask
    family: Ints | None


def with_own_fields(spec: RoadSpec, field_names: Sequence[str], feedback: Feedback) -> RoadSpec:
    """What the parameters leave empty is taken from the layer, if it is an imported one."""
    names = {name.lower() for name in field_names}
    if stored.MARK not in names:
        return spec
    if lost := [name for name in (*stored.RULE_FIELDS, "oneway") if name not in names]:
        feedback.warn(
            f"This imported layer has lost the fields {', '.join(lost)}, so some of its rules are "
            "not applied and routes may be illegal. Import it again."
        )
    if not spec.direction_field.strip() and "oneway" in names:
        spec = replace(spec, direction_field="oneway")
    if (
        not (spec.one_cost or spec.second_cost.strip() or spec.speed_field.strip())
        and "minutes" in names
    ):
        spec = replace(spec, second_cost="minutes", second_cost_mode=CostMode.TOTAL)
    own = {_OWN + name: name for name in stored.RULE_FIELDS if name in names}
    for name, text in spec.columns.items():
        twin, is_cost = stored.TWINS.get(_field(text)), "COST" in name and "REVERSE" not in name
        if is_cost and twin in names and f"{name}_REVERSE" not in spec.columns:
            own[f"{name}_REVERSE"] = str(twin)
    return replace(spec, own_fields=tuple(own.items()))


def read_own_rules(
    spec: RoadSpec, lines: Lines, columns: Mapping[str, Column], feedback: Feedback
) -> OwnRules:
    blank = Column("", [None] * lines.road_count, str)
    own = {name: columns.get(_OWN + name, blank) for name in stored.RULE_FIELDS}
    marks = _texts(own[stored.MARK])
    mode, is_drawn = _mode(set(marks.tolist()), feedback), marks == ""
    edits = _edits(lines, own, is_drawn, feedback)

    def as_drawn_now(pairs: Objects) -> Objects:
        return np.where(edits.is_reversed[:, None], pairs[:, ::-1], pairs)

    ends = as_drawn_now(np.column_stack([_texts(own["at_start"]), _texts(own["at_end"])]))
    ends[edits.cut] = ""
    level = np.where(np.char.isdigit(ends), ends, "0").astype(np.intp)
    local = _texts(own["local"])[:, None]
    traffic = Traffic(
        turns=[_turns(own, edits, feedback)],
        u_turns=spec.u_turns,
        local=as_drawn_now((local == "yes") | (local == np.array(["forward", "backward"]))),
        mode=mode,
        closed_ends=ends == stored.CLOSED,
        family=edits.family,
    )
    feedback.info(
        f"The layer's own rules for {mode.travellers} are used: its directions, access, barriers "
        f"and {len(traffic.turns[0].rules):,} turn rules."
    )
    if is_drawn.any():
        feedback.info(
            f"Roads drawn since the import: {is_drawn.sum():,}. Where empty, their minutes are "
            f"taken at {stored.PACE[mode]:g} km/h, and their other imported costs are the lowest."
        )
    levels = np.insert(level, 1, 0, axis=1) if level.any() else None
    drawn_minutes = lines.road_length * 0.06 / stored.PACE[mode]
    mended = _mended(spec, columns, edits, np.where(is_drawn, drawn_minutes, np.nan), feedback)
    return OwnRules(
        columns=mended, traffic=traffic, levels=levels, barred_ends=ends == stored.BARRIER
    )


def _field(text: str) -> str:
    return text.strip().strip('"').lower()


def _texts(column: Column) -> Objects:
    known = {value: meaning(value) for value in set(column.values)}
    return np.array([known[value] for value in column.values], dtype=str)


def _mode(marks: set[str], feedback: Feedback) -> Mode:
    known = {stored.mark(mode): mode for mode in Mode}
    if strange := sorted(marks - {"", *known}):
        raise InputError(
            f"The field {stored.MARK} holds {quoted(strange[0])}, which this version of NPACO does "
            "not know. Update the plugin, or import the OpenStreetMap file again."
        )
    modes = [mode for text, mode in known.items() if text in marks]
    if len(modes) > 1:
        listed = " and ".join(mode.travellers for mode in modes)
        feedback.warn(f"The layer mixes roads that were imported for {listed}. Use one import.")
    return modes[0] if modes else Mode.CAR


def _edits(lines: Lines, own: dict[str, Column], is_drawn: Mask, feedback: Feedback) -> _Edits:
    length, bearing = (read_numbers(own[name], feedback)[0] for name in ("length_m", "bearing"))
    known = (length > 0) & (lines.road_length > 0) & ~is_drawn & (lines.geodesy.axes is not None)
    changed = known & ~_is_as_long(lines.road_length, length)
    ends = lines.end_vertices
    turn = np.abs(stored.bearings(lines.lonlat[ends[:, 0]], lines.lonlat[ends[:, 1]]) - bearing)
    is_reversed = known & ~changed & (np.abs(turn - 180) < 90)
    cut, family, spoilt = np.zeros(ends.shape, dtype=bool), None, changed.copy()
    if len(rows := np.flatnonzero(changed)):
        keys = [f"{own['osm_id'].values[row]} {own['part'].values[row]}" for row in rows.tolist()]
        group = np.unique(keys, return_inverse=True)[1]
        joints = pair_keys(group[:, None], lines.places()[ends[rows]], len(lines.xy)).ravel()
        _, joint, counts = np.unique(joints, return_inverse=True, return_counts=True)
        cut[rows] = counts[joint].reshape(-1, 2) > 1
        spoilt[rows] = ~_is_as_long(
            np.bincount(group, lines.road_length[rows]).astype(float)[group], length[rows]
        )
        family = np.arange(len(known))
        family[rows] = len(known) + group
    for edited, consequence in (
        (
            is_reversed,
            "reversed. Their rules are still read as they were imported; "
            "edit oneway to change a direction",
        ),
        (
            spoilt,
            "merged, cut short or reshaped. Their costs are scaled to their length, but "
            "their barriers and turn rules may be lost or misplaced; import again to be sure",
        ),
    ):
        if edited.any():
            first = own[stored.MARK].describe(int(edited.argmax()))
            feedback.warn(
                f"{edited.sum():,} imported roads, the first {first}, were {consequence}."
            )
    return _Edits(
        share=np.where(changed, lines.road_length / np.where(known, length, 1), 1),
        is_reversed=is_reversed,
        cut=cut,
        family=family,
    )


def _is_as_long(these: Floats, those: Floats) -> Mask:
    """Another datum, or coordinates that were rounded, change a length a little."""
    return np.isclose(these, those, rtol=1e-3, atol=0.05)


def _turns(own: dict[str, Column], edits: _Edits, feedback: Feedback) -> TurnRules:
    texts = [(row, text) for row, text in enumerate(own["turns"].values) if text and meaning(text)]
    ids = list(map(id_text, own["osm_id"].values)) if texts else []
    rules, garbled = [], []
    for row, text in texts:
        found, is_whole = stored.read_turn_text(
            str(text), row, ids[row], is_reversed=bool(edits.is_reversed[row])
        )
        rules += [rule for rule in found if not edits.cut[rule.anchor]]
        garbled += [row] * (not is_whole)
    if garbled:
        feedback.warn(
            f"The field turns is garbled or cut short on {len(garbled):,} roads, the first "
            f"{own['turns'].describe(garbled[0])}, so routes may be illegal. "
            "Import into a GeoPackage."
        )
    return TurnRules(ids, rules)


def _mended(
    spec: RoadSpec,
    columns: Mapping[str, Column],
    edits: _Edits,
    drawn_minutes: Floats,
    feedback: Feedback,
) -> dict[str, Column]:
    """`drawn_minutes` is NaN on the rows that were imported."""
    mended, is_drawn = dict(columns), ~np.isnan(drawn_minutes)
    if not (is_drawn.any() or edits.is_reversed.any() or edits.family is not None):
        return mended
    for name, text in spec.columns.items():
        field, values = _field(text), columns[name].values
        if name == "DIRECTION_FIELD" and field == "oneway":
            pairs = zip(values, edits.is_reversed.tolist(), strict=True)
            mended[name] = replace(
                columns[name],
                values=[_TURNED.get(meaning(v), v) if turned else v for v, turned in pairs],
            )
        elif "COST" in name and "REVERSE" not in name and field in (*stored.TOTALS, "lts"):
            twin = f"{name}_REVERSE"
            has_twin = _field(spec.columns.get(twin, "")) == stored.TWINS.get(field)
            keys = [name, twin][: 1 + has_twin]
            ways = np.array([read_numbers(columns[key], feedback)[0] for key in keys])
            ways *= edits.share if field in stored.TOTALS else 1
            ways = np.where(edits.is_reversed & ~np.isnan(ways[-1]), ways[::-1], ways)
            lowest = drawn_minutes if field == "minutes" else float(field == "lts")
            ways[0] = np.where(is_drawn & np.isnan(ways[0]), lowest, ways[0])
            mended |= {
                key: replace(columns[key], values=way)
                for key, way in zip(keys, ways.tolist(), strict=True)
            }
    return mended
