"""The engine for unified-planning. Importing this module registers it as `ascplan`."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from importlib import import_module
from typing import IO, Any

try:
    from unified_planning import engines
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(f"{error}; install `ascplan[up]`", name=error.name) from error
from unified_planning.engines import mixins
from unified_planning.environment import get_environment
from unified_planning.exceptions import UPUnsupportedProblemTypeError, UPUsageError
from unified_planning.model import ProblemKind
from unified_planning.model.problem_kind_versioning import LATEST_PROBLEM_KIND_VERSION

from .. import Error, Execution, Status, execute, plan
from . import _plans
from ._pddl import Translation

__all__ = ["AscplanEngine", "register"]

_NAME = "ascplan"
_FEATURES = """
    ACTION_BASED CONTINGENT FLAT_TYPING HIERARCHICAL_TYPING UNDEFINED_INITIAL_SYMBOLIC
    NEGATIVE_CONDITIONS DISJUNCTIVE_CONDITIONS EQUALITIES EXISTENTIAL_CONDITIONS
    UNIVERSAL_CONDITIONS CONDITIONAL_EFFECTS FORALL_EFFECTS STATIC_FLUENTS_IN_BOOLEAN_ASSIGNMENTS
    FLUENTS_IN_BOOLEAN_ASSIGNMENTS PLAN_LENGTH ACTIONS_COST STATIC_FLUENTS_IN_ACTIONS_COST
    INT_NUMBERS_IN_ACTIONS_COST REAL_NUMBERS_IN_ACTIONS_COST UNDEFINED_INITIAL_NUMERIC
"""
_STATUSES: dict[int, str] = {
    Status.SUCCESS: "SOLVED_SATISFICING",
    Status.UNSOLVABLE: "UNSOLVABLE_PROVEN",
    Status.NO_PLAN_WITHIN_BOUNDS: "UNSOLVABLE_INCOMPLETELY",
    Status.OUT_OF_MEMORY: "MEMOUT",
    Status.OUT_OF_TIME: "TIMEOUT",
    Status.UNSUPPORTED: "UNSUPPORTED_PROBLEM",
}
#: Their plans have loops or tests, for which unified-planning has no class.
_MODES = ("loops", "observe_all", "fond")

try:
    _ActionSelectorMixin: Any = import_module(
        f"{mixins.__name__}.action_selector"
    ).ActionSelectorMixin
except ModuleNotFoundError:
    # Releases up to 1.3.0 have no action selectors. The methods work there all the same.
    _ActionSelectorMixin = object


class AscplanEngine(engines.Engine, mixins.OneshotPlannerMixin, _ActionSelectorMixin):
    """A one-shot planner for contingent and classical problems, and an action selector.

    The options are those of `ascplan.plan`. An action selector is given its `problem` here, and
    takes those of `ascplan.execute`, such as `online=True`.
    """

    def __init__(
        self, problem: Any = None, error_on_failed_checks: bool = True, **options: Any
    ) -> None:
        engines.Engine.__init__(self)
        mixins.OneshotPlannerMixin.__init__(self)
        if any(options.get(mode) for mode in _MODES):
            raise UPUsageError(f"unified-planning has no plans for {', '.join(_MODES)}")
        self.error_on_failed_checks = error_on_failed_checks
        self._problem, self._options = problem, options
        self._run: tuple[Translation, Execution] | None = None
        if problem is not None and not self.supports(problem.kind):
            if error_on_failed_checks:
                raise UPUsageError(f"{_NAME} does not support this kind of problem")
            warnings.warn(f"{_NAME} may not support this kind of problem", stacklevel=2)

    @property
    def name(self) -> str:
        return _NAME

    @staticmethod
    def supported_kind() -> Any:
        return ProblemKind(_FEATURES.split(), version=LATEST_PROBLEM_KIND_VERSION)

    @staticmethod
    def supports(problem_kind: Any) -> bool:
        return bool(problem_kind <= AscplanEngine.supported_kind())

    @staticmethod
    def satisfies(optimality_guarantee: Any) -> bool:
        return bool(optimality_guarantee == mixins.OptimalityGuarantee.SATISFICING)

    def _solve(
        self,
        problem: Any,
        heuristic: Any = None,
        timeout: float | None = None,
        output_stream: IO[str] | None = None,
    ) -> Any:
        if heuristic is not None:
            warnings.warn(f"{_NAME} ignores a given heuristic", stacklevel=2)
        try:
            translation = Translation(problem)
        except UPUnsupportedProblemTypeError as error:
            return _result(Status.UNSUPPORTED, None, str(error), output_stream)
        limit = {} if timeout is None else {"time_limit": max(timeout, 0.001)}
        try:
            result = plan(*translation.texts, **{**self._options, **limit})
        except Error as error:
            raise UPUsageError(translation.message(str(error))) from error
        found = None
        if result.plan is not None:
            convert = _plans.contingent if hasattr(problem, "hidden_fluents") else _plans.sequential
            found = convert(result.plan.to_json(), translation, problem.environment)
        message = translation.message(result.reason or result.statistics or "")
        return _result(result.status, found, message, output_stream)

    def get_action(self) -> Any:
        """The action instance to carry out now, or None once the goal is known to hold."""
        translation, execution = self._running()
        action = execution.next_action()
        if action is None and not execution.is_done():
            reason = translation.message(execution.reason or "the run has ended")
            raise UPUsageError(f"{_NAME} has no action: {reason}")
        return None if action is None else translation.action(action)

    def update(self, observation: Mapping[Any, Any] | None) -> None:
        """Reports that the action is done, with the values of the fluents that it observes."""
        translation, execution = self._running()
        values = (observation or {}).items()
        seen = [atom for atom, v in values if (v if isinstance(v, bool) else v.is_true())]
        try:
            execution.observe(map(translation.expression, seen))
        except Error as error:
            raise UPUsageError(translation.message(str(error))) from error

    def destroy(self) -> None:
        if self._run is not None:
            self._run[1].close()

    def _running(self) -> tuple[Translation, Execution]:
        if self._problem is None:
            raise UPUsageError("an action selector needs its problem: AscplanEngine(problem)")
        if self._run is None:
            translation = Translation(self._problem)
            try:
                self._run = translation, execute(*translation.texts, **self._options)
            except Error as error:
                raise UPUsageError(translation.message(str(error))) from error
        return self._run


def _result(status: int, found: Any, message: str, output_stream: IO[str] | None) -> Any:
    if output_stream is not None:
        print(message, file=output_stream)
    return engines.PlanGenerationResult(
        engines.PlanGenerationResultStatus[_STATUSES.get(status, "INTERNAL_ERROR")],
        found,
        _NAME,
        log_messages=[engines.LogMessage(engines.LogLevel.INFO, message)],
    )


def register(environment: Any = None) -> None:
    """Adds the engine to an environment's factory; by default to the global one's."""
    factory = get_environment(environment).factory
    if _NAME not in factory.engines:
        factory.add_engine(_NAME, __name__, AscplanEngine.__name__)


register()
