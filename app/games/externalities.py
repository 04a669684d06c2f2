"""The `externalities` game, in which a post also protects its neighbours (Gan 2015)."""

from typing import Annotated, Literal

from pydantic import ConfigDict, TypeAdapter, WrapValidator
from pydantic_core.core_schema import ValidatorFunctionWrapHandler

from app.games.base import Count, Id, Ids, Input, Many, Probability, Some, shortest_list
from app.games.payoffs import GuardedGame, GuardedTarget, check_attackers
from app.games.references import References

_STRICT = ConfigDict(strict=True, allow_inf_nan=False)
_IDS, _STRENGTHS = TypeAdapter(Ids, config=_STRICT), TypeAdapter(dict[Id, Probability], config=_STRICT)


def _in_its_own_form(sent: object, _: ValidatorFunctionWrapHandler) -> list[str] | dict[str, float]:
    """Validate only the form that was sent, so that a fault is not also reported for the other."""
    if not isinstance(sent, list | dict):
        raise ValueError("This should be a list of ids, or an object of strengths by id.")
    return _IDS.validate_python(sent) if isinstance(sent, list) else _STRENGTHS.validate_python(sent)


Protected = Annotated[Ids | dict[Id, Probability], WrapValidator(_in_its_own_form)]


class PostedTarget(GuardedTarget):
    """A target, which is also a post."""

    protects: Protected | None = None
    """The other targets that a unit posted here protects: a list of ids, or an object of strengths from 0 to 1 by id.

    A listed target has strength 1, and 0 is no protection. Strengths do not add up: in each deployment a target has
    the strongest of the posts taken, and its coverage is the expectation of that. Gan et al. 2015 give no rule for two
    posts, so this one is ours. Protection may be one-way. A unit always protects its own target fully, so a target may
    name itself only with strength 1. Only `auto` takes strengths between 0 and 1.
    """


class Site(Input):
    """A post that is not a target."""

    id: Id
    """The site's name, different from every target's."""
    protects: Protected
    """The targets that a unit posted here protects: a list of ids, or an object of strengths from 0 to 1 by id.

    As for a target's `protects`, only the strongest of the posts taken counts.
    """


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
                for name, strength in game.keyed(targets, path, post, "protects").items():
                    if type(strength) not in (int, float) or not 0 <= strength <= 1:
                        game.fault((*path, "protects", name), "A strength should be a number from 0 to 1.")
                    elif strength < 1 and field == "targets" and name == post.get("id"):
                        detail = "A unit always protects its own target fully. Leave this out, or give it strength 1."
                        game.fault((*path, "protects", name), detail)

    def posts(self) -> dict[str, list[str]]:
        """Return the ids of the targets that each post protects with any strength above 0, by the post's id."""
        own = {target.id: list(dict.fromkeys([target.id, *_reached(target.protects)])) for target in self.targets}
        return own | {site.id: _reached(site.protects) for site in self.sites or ()}

    def partial_strengths(self) -> dict[tuple[str, str], float]:
        """Return the strengths between 0 and 1, by the ids of the post and the target. The rest of `posts` have 1."""
        posts: list[PostedTarget | Site] = [*self.targets, *(self.sites or ())]
        given = ((post.id, post.protects) for post in posts if isinstance(post.protects, dict))
        return {(post, name): strength for post, own in given for name, strength in own.items() if 0 < strength < 1}

    def is_partial(self) -> bool:
        """Whether some post protects a target with a strength below 1."""
        return bool(self.partial_strengths())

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


def _reached(protects: list[str] | dict[str, float] | None) -> list[str]:
    return [name for name, strength in protects.items() if strength] if isinstance(protects, dict) else protects or []
