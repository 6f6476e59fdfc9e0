"""What a unified-planning problem says of its initial state, apart from the constraints."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from unified_planning.model.fluent import get_all_fluent_exp


def known(problem: Any) -> dict[Any, Any]:
    """The values that PDDL must be told. A constraint's atoms take no default."""
    hidden = set(map(_atom, getattr(problem, "hidden_fluents", [])))
    values = {
        atom: default
        for fluent, default in problem.fluents_defaults.items()
        if not default.is_false()
        for atom in get_all_fluent_exp(problem, fluent)
        if atom not in hidden
    }
    void = set(_stated_in_vain(problem))
    for atom, value in problem.explicit_initial_values.items():
        if atom in void or (value.is_false() and atom not in hidden):
            values.pop(atom, None)
        else:
            values[atom] = value
    return values


def undefined(problem: Any) -> Iterator[Any]:
    """The atoms without a value, on which no classical plan may rely. In a contingent problem they
    are false, as in that package's own simulation."""
    for fluent in [] if hasattr(problem, "hidden_fluents") else problem.fluents:
        if fluent.type.is_bool_type() and fluent not in problem.fluents_defaults:
            atoms = get_all_fluent_exp(problem, fluent)
            yield from (atom for atom in atoms if atom not in problem.explicit_initial_values)


def _stated_in_vain(problem: Any) -> Iterator[Any]:
    """The atoms that are declared unknown, and those whose stated value may be a mere default.

    Reading `initial_values` states every default, and people fill in False by hand too. Either
    shows in a constraint that is left with no atom to speak of.
    """
    stated, defaults = problem.explicit_initial_values, problem.fluents_defaults
    clauses = getattr(problem, "or_constraints", [])
    yield from (x.arg(0) for clause in clauses for x in clause if x.is_not() and x.arg(0) in clause)
    for constraint in [*clauses, *getattr(problem, "oneof_constraints", [])]:
        atoms = [atom for atom in map(_atom, constraint) if atom.is_fluent_exp()]
        usual = {atom: defaults[atom.fluent()] for atom in atoms if atom.fluent() in defaults}
        if all(atom in stated for atom in usual):
            yield from (atom for atom, default in usual.items() if stated[atom] == default)
        if all(atom in stated for atom in atoms):
            yield from (atom for atom in atoms if atom not in usual and stated[atom].is_false())


def _atom(literal: Any) -> Any:
    return literal.arg(0) if literal.is_not() else literal
