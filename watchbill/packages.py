"""Makes `app` and `workers` mean Watchbill's packages in its own processes. Many projects use the same names."""

import sys
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path

ROOT = str(Path(__file__).absolute().parents[1])
"""The folder that holds `watchbill`, `app` and `workers`."""

_NAMES = ("app", "workers")


class _OwnPackages:
    """An import hook for those two names."""

    @staticmethod
    def find_spec(name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return PathFinder.find_spec(name, [ROOT]) if name in _NAMES else None


def prefer_own() -> None:
    """Makes `app` and `workers` load from beside this package. Never call it in a user's process."""
    sys.meta_path.insert(0, _OwnPackages())
