"""The tests run against the installed wheel: `make test-python`."""

import sysconfig
from pathlib import Path

import pytest


@pytest.fixture
def program():
    return str(Path(sysconfig.get_path("scripts")) / "ascplan")


@pytest.fixture
def example():
    """Gives the two files of a task in the repository, by its folder."""
    root = Path(__file__).parents[2]
    return lambda folder: (root / folder / "domain.pddl", root / folder / "problem.pddl")


@pytest.fixture
def spare_key(example):
    return example("pddl/examples/spare-key")
