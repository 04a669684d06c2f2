"""What the report says of a staffing plan."""

from app.base import Json
from app.games.staffing import StaffingGame
from app.report.coverage import HAND_OUT
from app.report.itineraries import Itineraries
from app.report.numbers import figure, percent
from app.report.parts import Bars, ReportContent, Scatter
from app.report.summary import ValueSummary


def staffing_content(game: StaffingGame, result: Json, deployment: Json | None) -> ReportContent:
    coverage, purchase = result["strategy"]["coverage"], result["strategy"]["purchase"]
    needed = [target for target in game.targets if target.required_coverage] or game.targets
    tightest = min(needed, key=lambda target: coverage[target.id] - target.required_coverage)
    bought = [
        (r.id, purchase[r.id] * r.cost, f"{purchase[r.id]:,} × {figure(r.cost)}")
        for r in game.resources
        if purchase[r.id]
    ]
    points = [(target.required_coverage, coverage[target.id]) for target in game.targets]
    return ReportContent(
        title="Staffing plan",
        scope=f"{len(game.targets):,} targets · units to buy: {sum(purchase.values()):,}",
        summary=ValueSummary(
            heading="Cost",
            headline=f"Costs {figure(result['value'])}",
            meaning="The price of a force that meets every required coverage.",
            proof=f"It is proven that no force costs less than {figure(result['bound'])}.",
        ),
        weakest=f"Every requirement is met. {tightest.id} has least to spare: {percent(coverage[tightest.id])} "
        f"against the {percent(tightest.required_coverage)} required.",
        charts=[
            Bars.scaled("What to buy", "Units times their cost.", bought),
            Scatter.of("Coverage against requirement", "A dot for each target.", ("Required", "Achieved"), points, []),
        ],
        tables=Itineraries(game).tables(deployment) if deployment else [],
        instructions=HAND_OUT,
    )
