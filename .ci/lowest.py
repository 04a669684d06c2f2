"""Prints pip constraints that hold every requirement in pyproject.toml at its lower bound.

What those packages need in turn stays at its version in constraints.txt. A dependency with no lower bound is an error.
"""

import re
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[1]
PINNED_BY_A_DEPENDENCY = {"pydantic-core"}


def name_of(requirement: str) -> str:
    return re.split(r"[^\w.-]", requirement)[0].lower().replace("_", "-")


project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
if unbounded := [each for each in project["dependencies"] if ">=" not in each]:
    sys.exit(f"These dependencies need a lower bound: {', '.join(unbounded)}.")
versions = {name_of(line): line.partition("==")[2] for line in (ROOT / "constraints.txt").read_text().split()}
for requirement in project["dependencies"] + project["optional-dependencies"]["test"]:
    if bound := re.search(r">=([^,;]+)", requirement):
        versions[name_of(requirement)] = bound[1]
for name in sorted(versions.keys() - PINNED_BY_A_DEPENDENCY):
    print(f"{name}=={versions[name]}")
