"""Defines the parameters of the search, which several algorithms share."""

from typing import Any

from ...npaco.settings import Restriction, Settings, Solver
from ..host.translation import tr
from .definitions import choice, flag, number, setting


def solver(default: Solver) -> Any:
    """The choice of solver. A script that names none gets `default`; the dialog shows Automatic."""
    definition = choice(
        "SOLVER",
        tr("Solver"),
        tr(
            "Automatic proves how good its answer is: the whole front with two costs, and within "
            "1 % with more. NPACO is the paper's ant colony, and PACO and BicriterionAnt are its "
            "rivals there; colonies prove nothing."
        ),
        [tr("NPACO (ant colony)"), tr("Exact"), tr("PACO"), tr("BicriterionAnt"), tr("Automatic")],
        default,
    )
    definition.setGuiDefaultValueOverride(int(Solver.AUTOMATIC))
    return definition


def accuracy() -> Any:
    return number(
        "ACCURACY",
        tr("Accuracy (%)"),
        tr(
            "For Automatic: no route is more than this much better than one that is returned. "
            "A higher value is less exact, but quicker. Empty: 0 with two costs, 1 with more."
        ),
    )


def max_routes() -> Any:
    return number(
        "MAX_ROUTES",
        tr("Number of routes to keep (empty: all)"),
        tr(
            "Keeps the shortest, the cheapest, the balanced and the recommended route, in that "
            "order, then routes that differ most in cost and on the map. 1 keeps the balanced one. "
            "Empty or 0: all."
        ),
    )


def detour_worth() -> Any:
    return number(
        "DETOUR_WORTH",
        tr("Detour worth saving all of the second cost (%)"),
        tr(
            "At 50, the recommended route is the best bargain when each 10 % less of the second "
            "cost is worth a detour of 5 %. Raise it for those who mind the second cost more."
        ),
        Settings().detour_worth,
        optional=True,
    )


def max_detour() -> Any:
    return number(
        "MAX_DETOUR",
        tr("Greatest detour (%)"),
        tr("Only routes whose first cost is at most this much above the lowest. Empty: no limit."),
    )


def confidence() -> Any:
    return setting(
        "CONFIDENCE",
        tr("Confidence"),
        tr("The share of pairs of junctions whose detour stays under the calibrated ratio."),
    )


def restriction(default: Restriction = Restriction.COST_BOUNDS) -> Any:
    """The choice of how the restriction stage limits the search area."""
    return choice(
        "RESTRICTION",
        tr("Search area"),
        tr("Cost bounds never lose a route. The paper's three shapes can."),
        [
            tr("Cost bounds (lossless)"),
            tr("Ellipse"),
            tr("Minimum bounding rectangle"),
            tr("Axis-parallel rectangle"),
            tr("None"),
        ],
        default,
    )


def area_size() -> list[Any]:
    """The parameters that size the paper's ellipse and rectangles."""
    help_text = tr(
        "The ellipse's major axis over the straight distance between the points. Empty: "
        "calibrated on the layer. An area with no route is widened, with a warning."
    )
    return [confidence(), setting("DETOUR_RATIO", tr("Detour ratio"), help_text)]


def simplification() -> Any:
    return choice(
        "SIMPLIFICATION",
        tr("Simplification"),
        tr(
            "Both remove dead ends. The paper's keeps only the shorter side of each loop, so it "
            "can lose cheap routes; the lossless one drops a side only if it is no better in "
            "any cost."
        ),
        [tr("Lossless"), tr("Shorter side of each loop (the paper's)"), tr("None")],
    )


def seed() -> Any:
    return setting("SEED", tr("Random seed"), tr("The same seed gives the same result."))


def colony(*more: Any) -> list[Any]:
    """The parameters of the ant colonies, followed by `more`, all labelled "Ant colony: …"."""
    definitions = [
        setting("ANTS", tr("Ants"), tr("Ants in each iteration. More find more routes.")),
        setting("ITERATIONS", tr("Most iterations"), tr("The colony stops here at the latest.")),
        setting(
            "PATIENCE",
            tr("Patience"),
            tr("Stop after this many iterations that find no better route."),
        ),
        setting("ALPHA", tr("Weight of pheromone (α)"), tr("The exponent α of eq. 9 and 10.")),
        setting("BETA", tr("Weight of visibility (β)"), tr("The exponent β of eq. 9 and 10.")),
        setting(
            "EVAPORATION",
            tr("Evaporation"),
            tr("The share of pheromone that an update replaces: p in eq. 6, 7 and 11."),
        ),
        setting(
            "Q0",
            tr("Greediness (q0)"),
            tr("The chance that an ant takes the most attractive road instead of drawing one."),
        ),
        choice(
            "VISIBILITY",
            tr("Visibility"),
            tr(
                "Guided ants know how far the end is from each road. The paper's ants see only "
                "the next road's length, and find far worse routes on real networks."
            ),
            [tr("Guided"), tr("Inverse length (the paper's)")],
        ),
        flag(
            "RECOMBINE",
            tr("Recombine routes"),
            tr("Also try routes that mix parts of the routes that ants have found."),
            default=True,
        ),
        *more,
    ]
    for definition in definitions:
        definition.setDescription(tr("Ant colony: {name}").format(name=definition.description()))
    return definitions


def time_limit() -> Any:
    return setting(
        "TIME_LIMIT",
        tr("Time limit for a search (s)"),
        tr("After this, the best routes so far are returned with a warning. 0: no limit."),
    )


def annealing() -> Any:
    return flag(
        "ANNEALING",
        tr("Simulated annealing"),
        tr(
            "NPACO's ants keep apart on the front, and at first keep some worse routes to build on."
        ),
        default=Settings().annealing,
        optional=True,
    )


def searching() -> list[Any]:
    """All advanced parameters of a search, in the order of the dialog."""
    stages = [restriction(), *area_size(), simplification()]
    return [accuracy(), max_detour(), time_limit(), *stages, seed(), *colony(annealing())]
