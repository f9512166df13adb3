"""A synthetic town with every kind of rule, large enough for windows and for long fronts."""

import numpy as np

from .networks import network, rule


def town(seed, side=9, free_share=0.0):
    """Blocks of about 100 m. Roads are two blocks long, and `free_share` of them cost nothing."""
    rng = np.random.default_rng(seed)
    xy = np.stack(np.meshgrid(*[np.arange(side) * 100.0] * 2), axis=2)
    xy += rng.normal(0, 15, xy.shape)
    lines = [row[at : at + 3] for row in (*xy, *xy.swapaxes(0, 1)) for at in range(0, side - 1, 2)]
    lines = [line[:: rng.choice([1, -1])] for line in lines]
    rows = np.arange(len(lines))
    corners = [set(map(tuple, line)) for line in lines]
    meeting = [(a, b) for a in rows for b in rows if a != b and corners[a] & corners[b]]
    rules = [
        rule(*meeting[row], costs=None if rng.random() < 0.6 else (30.0, 2.0))
        for row in rng.choice(len(meeting), len(lines) // 3 if seed % 2 else 0, replace=False)
    ]
    return network(
        lines,
        rng.uniform(1, 20, len(lines)) * (rng.random(len(lines)) >= free_share),
        one_way=rows[rng.random(len(lines)) < 0.2],
        local=rows[rng.random(len(lines)) < [0, 0.15, 0.45][seed % 3]],
        rules=rules,
    )


def places_in(roads, count, seed):
    """Random points, of which every fourth is at a junction."""
    rng = np.random.default_rng(seed)
    points = rng.uniform(roads.lines.xy.min(axis=0), roads.lines.xy.max(axis=0), (count, 2))
    points[::4] = rng.choice(roads.lines.xy, len(points[::4]))
    return points
