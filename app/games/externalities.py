"""The `externalities` game, in which a post also protects its neighbours (Gan 2015)."""

from typing import Literal

from app.games.base import Count, Id, Ids, Input, Many, Some, shortest_list
from app.games.payoffs import GuardedGame, GuardedTarget, check_attackers
from app.games.references import References


class PostedTarget(GuardedTarget):
    """A target, which is also a post."""

    protects: Ids | None = None
    """The ids of other targets that a unit posted here protects. Protection may be one-way."""


class Site(Input):
    """A post that is not a target."""

    id: Id
    """The site's name, different from every target's."""
    protects: Ids
    """The targets that a unit posted here protects."""


class ExternalitiesGame(GuardedGame):
    """Where identical units are posted, when a post protects several targets."""

    kind: Literal["externalities"]
    """The kind of game."""
    resource_count: Count
    """How many units there are."""
    targets: Some[PostedTarget]
    """What may be attacked. Each is also a post, which protects itself."""
    sites: Many[Site] | None = None
    """Posts that are not targets."""

    @staticmethod
    def check(game: References) -> None:
        targets = game.define("targets", "target")
        game.define("sites", "site", beside=targets)
        check_attackers(game)
        for field in ("targets", "sites"):
            for path, post in game.entries(field):
                game.listed(targets, path, post, "protects")

    def posts(self) -> dict[str, list[str]]:
        """Return the ids of the targets that each post protects, by the post's id."""
        own = {target.id: list(dict.fromkeys([target.id, *(target.protects or ())])) for target in self.targets}
        return own | {site.id: site.protects for site in self.sites or ()}

    def is_partial(self) -> bool:
        """Whether some post protects a target with a strength below 1."""
        return False

    def sizes(self) -> dict[str, int]:
        posts = self.posts()
        return {
            "targets": len(self.targets),
            "posts": len(posts),
            "rows": min(self.resource_count, len(posts)),
            "expanded": len(posts) + sum(map(len, posts.values())),
        }

    def targets_covered(self) -> int:
        posts = self.posts()
        return min(self.resource_count * sum(map(len, posts.values())) // len(posts), len(self.targets))

    def deployment_bytes(self) -> int:
        return shortest_list(self.posts(), self.resource_count)
