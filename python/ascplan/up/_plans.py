"""Turns the planner's JSON into unified-planning's plan classes."""

from __future__ import annotations

import json
from collections.abc import Iterator
from typing import Any

from unified_planning.plans import ContingentPlan, ContingentPlanNode, SequentialPlan

from ._pddl import Translation

#: A value for some atoms.
Cube = dict[str, bool]


class _Node(ContingentPlanNode):
    """Remembers its hash, which otherwise takes a walk through the unfolded tree."""

    _hash: int | None = None

    def add_child(self, observation: Any, node: Any) -> None:
        self._hash = None
        super().add_child(observation, node)

    def __hash__(self) -> int:
        if self._hash is None:
            self._hash = super().__hash__()
        return self._hash


def sequential(text: str, translation: Translation, environment: Any) -> Any:
    plan = json.loads(text)
    actions, index = [], plan["root"]
    while index is not None:
        actions.append(translation.action(plan["nodes"][index]["action"]))
        index = plan["nodes"][index]["next"]
    return SequentialPlan(actions, environment)


def contingent(text: str, translation: Translation, environment: Any) -> Any:
    """Shared nodes stay shared. An observation after which the plan stops has no child."""
    plan, constant = json.loads(text), environment.expression_manager.Bool
    nodes = [_Node(translation.action(node["action"])) for node in plan["nodes"]]
    for node, written in zip(nodes, plan["nodes"]):
        branches = written.get("branches") or [{"if": [], "next": written["next"]}]
        for cube, index in _disjoint(branches):
            if index is not None:
                observation = {translation.atom(a): constant(v) for a, v in cube.items()}
                node.add_child(observation, nodes[index])
    # Children come after their parents, so in this order no hash recurses.
    for node in reversed(nodes):
        hash(node)
    return ContingentPlan(None if plan["root"] is None else nodes[plan["root"]], environment)


def _disjoint(branches: list[dict[str, Any]]) -> Iterator[tuple[Cube, int | None]]:
    """Our first fitting branch is taken, but there no two children may fit one observation."""
    uncovered: list[Cube] = [{}]
    for branch in branches:
        wanted = dict(map(_atom_and_value, branch["if"]))
        rest = []
        for cube in uncovered:
            if any(cube.get(atom, value) != value for atom, value in wanted.items()):
                rest.append(cube)
                continue
            for atom, value in wanted.items():
                if atom not in cube:
                    rest.append({**cube, atom: not value})
                    cube = {**cube, atom: value}
            yield cube, branch["next"]
        uncovered = rest


def _atom_and_value(literal: str) -> tuple[str, bool]:
    return (literal[len("(not ") : -1], False) if literal.startswith("(not ") else (literal, True)
