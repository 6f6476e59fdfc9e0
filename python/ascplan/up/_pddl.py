"""Writes a unified-planning problem as PDDL, from its model.

The package's own writer drops `:observe`. Its names may also differ in case alone or be words of
PDDL, so every one is replaced by a number here, and put back into whatever the planner answers.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any

from unified_planning.exceptions import UPUnsupportedProblemTypeError
from unified_planning.model import InstantaneousAction, OperatorKind, Problem
from unified_planning.plans import ActionInstance

from . import _start

_OPERATORS = {
    OperatorKind.AND: "and",
    OperatorKind.OR: "or",
    OperatorKind.NOT: "not",
    OperatorKind.IMPLIES: "imply",
    OperatorKind.EQUALS: "=",
    OperatorKind.LE: "<=",
    OperatorKind.LT: "<",
    OperatorKind.PLUS: "+",
    OperatorKind.MINUS: "-",
    OperatorKind.TIMES: "*",
    OperatorKind.DIV: "/",
}
_REFUSED_PARTS = (
    *("timed_effects", "timed_goals", "trajectory_constraints"),
    *("events", "processes", "task_network"),
)
_NAME = re.compile(r"\bup-(\d+)\b")


def _term(*parts: str) -> str:
    return f"({' '.join(part for part in parts if part)})"


def _refuse(what: object) -> UPUnsupportedProblemTypeError:
    return UPUnsupportedProblemTypeError(f"ascplan cannot plan with {what}")


class Translation:
    """A problem's two texts, and the way back from the planner's terms."""

    def __init__(self, problem: Any) -> None:
        if not isinstance(problem, Problem):
            raise _refuse(f"a {type(problem).__name__}")
        for part in _REFUSED_PARTS:
            if getattr(problem, part, None):
                raise _refuse(f"the problem's {part.replace('_', ' ')}")
        self._problem = problem
        self._things: list[Any] = []
        self._numbers: dict[tuple[str, str], int] = {}
        metrics = [m for m in problem.quality_metrics if m.is_minimize_action_costs()]
        self._costs = metrics[0] if metrics else None
        self.texts = (self._domain(), self._task())

    def action(self, term: str) -> Any:
        """The action instance that a plan's term stands for."""
        action, *objects = self._things_in(term)
        return ActionInstance(action, objects)

    def atom(self, term: str) -> Any:
        """The fluent expression in an atom or in its negation."""
        fluent, *objects = self._things_in(term)
        return fluent(*objects)

    def message(self, text: str) -> str:
        """A message of the planner in the problem's own names."""
        return _NAME.sub(lambda number: str(self._things[int(number[1])].name), text)

    def expression(self, node: Any) -> str:
        if node.is_bool_constant():
            return "(and)" if node.is_true() else "(or)"
        if node.is_int_constant() or node.is_real_constant():
            number = Fraction(node.constant_value())
            return format(round(Decimal(number.numerator) / number.denominator, 9).normalize(), "f")
        if node.is_object_exp():
            return self._name("object", node.object())
        if node.is_parameter_exp():
            return self._variable(node.parameter())
        if node.is_variable_exp():
            return self._variable(node.variable())
        parts = [self.expression(part) for part in node.args]
        if node.is_fluent_exp():
            return _term(self._name("fluent", node.fluent()), *parts)
        if node.is_exists() or node.is_forall():
            word = "exists" if node.is_exists() else "forall"
            return _term(word, _term(self._typed(node.variables())), *parts)
        if node.is_iff():
            return _term("and", _term("imply", *parts), _term("imply", *reversed(parts)))
        if node.is_equals() and not node.arg(0).type.is_user_type():
            return _term("and", _term("<=", *parts), _term(">=", *parts))
        if node.node_type not in _OPERATORS:
            raise _refuse(node)
        return _term(_OPERATORS[node.node_type], *parts)

    def _things_in(self, term: str) -> list[Any]:
        return [self._things[int(number)] for number in _NAME.findall(term)]

    def _name(self, kind: str, thing: Any) -> str:
        number = self._numbers.setdefault((kind, thing.name), len(self._things))
        if number == len(self._things):
            self._things.append(thing)
        return f"up-{number}"

    def _type(self, kind: Any) -> str:
        if kind is not None and not kind.is_user_type():
            raise _refuse(f"a parameter of type {kind}")
        return "object" if kind is None else self._name("type", kind)

    def _variable(self, variable: Any) -> str:
        return "?" + self._name(f"{type(variable).__name__} {variable.type}", variable)

    def _typed(self, variables: Iterable[Any]) -> str:
        return " ".join(f"{self._variable(v)} - {self._type(v.type)}" for v in variables)

    def _all(self, nodes: Iterable[Any]) -> str:
        return _term("and", *map(self.expression, nodes))

    def _effect(self, effect: Any) -> str:
        if not effect.is_assignment() or not effect.fluent.type.is_bool_type():
            raise _refuse(f"the effect {effect}")
        atom, value = self.expression(effect.fluent), self.expression(effect.value)
        condition = self.expression(effect.condition)
        cases = [(value, atom), (_term("not", value), _term("not", atom))]
        if effect.value.is_bool_constant():
            cases = [("", cases[effect.value.is_false()][1])]
        text = " ".join(_term("when", _term("and", condition, c), literal) for c, literal in cases)
        variables = self._typed(effect.forall)
        return _term("forall", _term(variables), _term("and", text)) if variables else text

    def _action(self, action: Any) -> str:
        if not isinstance(action, InstantaneousAction) or action.simulated_effect is not None:
            raise _refuse(f"the action {action.name}")
        effects = [self._effect(effect) for effect in action.effects]
        if self._costs is not None and (cost := self._costs.get_action_cost(action)) is not None:
            effects.append(_term("increase (total-cost)", self.expression(cost)))
        observed = getattr(action, "observed_fluents", [])
        return _term(
            f":action {self._name('action', action)}",
            f":parameters {_term(self._typed(action.parameters))}",
            f":precondition {self._all(action.preconditions)}",
            f":effect {_term('and', *effects)}" if effects else "",
            f":observe {self._all(observed)}" if observed else "",
        )

    def _domain(self) -> str:
        problem = self._problem
        predicates, functions = [], ["(total-cost)"] if self._costs is not None else []
        for fluent in problem.fluents:
            if fluent.type.is_user_type():
                raise _refuse(f"the object fluent {fluent.name}")
            head = _term(self._name("fluent", fluent), self._typed(fluent.signature))
            if fluent.type.is_bool_type():
                predicates.append(head)
            else:
                functions.append(head)
        types = [f"{self._type(kind)} - {self._type(kind.father)}" for kind in problem.user_types]
        objects = [f"{self._name('object', o)} - {self._type(o.type)}" for o in problem.all_objects]
        sections = [
            "(define (domain converted)",
            _term(":types", *types),
            _term(":constants", *objects),
            _term(":predicates", *predicates),
            _term(":functions", *functions) if functions else "",
            *map(self._action, problem.actions),
        ]
        return "\n".join(sections) + ")"

    def _task(self) -> str:
        problem = self._problem
        constraints = [("or", c) for c in getattr(problem, "or_constraints", [])]
        constraints += [("oneof", c) for c in getattr(problem, "oneof_constraints", [])]
        init = [_term(word, *map(self.expression, literals)) for word, literals in constraints]
        sections = [
            "(define (problem converted) (:domain converted) (:init",
            *(self._fact(atom, value) for atom, value in _start.known(problem).items()),
            *(_term("unknown", self.expression(atom)) for atom in _start.undefined(problem)),
            *init,
            f") (:goal {self._all(problem.goals)})",
            "(:metric minimize (total-cost))" if self._costs is not None else "",
        ]
        return "\n".join(sections) + ")"

    def _fact(self, atom: Any, value: Any) -> str:
        term = self.expression(atom)
        if not value.is_bool_constant():
            return _term("=", term, self.expression(value))
        return term if value.is_true() else _term("not", term)
