"""Carrying plans out, and tracking what is known meanwhile.

An observation is the true ones of the atoms that the action observes: a list such as
`["(open d1)", "(lit)"]`, or one string with all of them. Under `observe_all` it is the whole state,
and one more comes before the first action.
"""

from __future__ import annotations

import contextlib
import re
import weakref
from collections.abc import Iterable, Mapping
from typing import Any, Union

from . import _native
from ._errors import ImpossibleObservation, InputError, UsageError
from ._program import COMMON, Child, Status, flags
from ._task import Input, Task

Observation = Union[str, Iterable[str], Mapping[str, bool]]


def _atoms(observation: Observation) -> list[str]:
    if isinstance(observation, Mapping):
        return [atom for atom, is_true in observation.items() if is_true]
    if isinstance(observation, str):
        return [atom for atom in re.split(r"(?<=\))\s*(?=\()", observation.strip()) if atom]
    return list(observation)


class Walker:
    """Follows a plan, one action and one observation at a time. `Plan.walker` makes one."""

    def __init__(self, walker: _native.Walker) -> None:
        self._walker = walker

    def next_action(self) -> str | None:
        """The action to carry out now, such as `(open d1)`, or None at the end."""
        return self._walker.next_action()

    def observe(self, observation: Observation = ()) -> None:
        """Moves on after the action. If no branch fits, it raises `ImpossibleObservation`."""
        self._walker.observe(_atoms(observation))

    def is_done(self) -> bool:
        """Whether the goal is reached."""
        return self._walker.is_done()


class Tracker:
    """What is known, exactly, after any actions and observations. It takes a task as `plan` does.

    A call that raises an exception changes nothing.
    """

    def __init__(
        self,
        *files: Input | None,
        domain: Input | None = None,
        problem: Input | None = None,
        observe_all: bool = False,
    ) -> None:
        task = Task(files, domain, problem)
        self._tracker = _native.Tracker(task.sources, task.problem, observe_all)

    def apply(self, action: str, observation: Observation = ()) -> None:
        """Takes in an action and its observation.

        Raises `InapplicableAction` or `ImpossibleObservation` if either cannot be.
        """
        self._tracker.apply(action, _atoms(observation))

    def observe(self, state: Observation) -> None:
        """Under `observe_all`, takes in the first state."""
        self._tracker.apply(None, _atoms(state))

    def knows(self, formula: str) -> bool:
        """Whether the PDDL formula holds in every world that is still possible."""
        return self._tracker.knows(formula)


class Execution:
    """A run of `ascplan execute`, with a `Walker`'s methods. `execute` starts one."""

    def __init__(self, child: Child, looks_first: bool) -> None:
        #: The exit status once the run has ended, such as 12 at a dead end.
        self.status: int | None = None
        #: Why the goal was not reached, then.
        self.reason: str | None = None
        self._child = child
        self._close = weakref.finalize(self, child.close)
        self._action: str | None = None
        if not looks_first:
            self._listen()

    def next_action(self) -> str | None:
        """The action to carry out now, or None once the run has ended."""
        return self._action

    def observe(self, observation: Observation = ()) -> None:
        """Reports the action's result and waits for the next. An exception ends the run."""
        if not self._close.alive:
            raise UsageError("the run has ended")
        line = " ".join(" ".join(_atoms(observation)).splitlines())
        assert self._child.process.stdin is not None
        # If a limit has ended the program meanwhile, its status says so.
        with contextlib.suppress(BrokenPipeError):
            self._child.process.stdin.write(f"{line}\n".encode())
        self._listen()
        if self.status == Status.NEGATIVE:
            raise ImpossibleObservation(self.reason)

    def is_done(self) -> bool:
        """Whether the goal is reached."""
        return self.status == Status.SUCCESS

    def close(self) -> None:
        """Ends the run early. Leaving a `with` block does too."""
        self._action = None
        self._close()

    def __enter__(self) -> Execution:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _listen(self) -> None:
        self._action = None
        try:
            assert self._child.process.stdout is not None
            line = self._child.process.stdout.readline().decode()
            if line.startswith("("):
                self._action = line.strip()
            else:
                self.status, self.reason, _, _ = self._child.ending()
        finally:
            if self._action is None:
                self.close()
        if self.status == Status.NEGATIVE and str(self.reason).startswith("invalid plan"):
            raise InputError(self.reason)


def execute(
    *files: Input | None, domain: Input | None = None, problem: Input | None = None, **options: Any
) -> Execution:
    """Starts `ascplan execute` on a task, given as for `plan`.

    It plans first; or checks `plan=`, which is a `Plan` or a file; or with `online=True` chooses
    only the next steps. Unlike a `Walker`, it notices every impossible observation.
    """
    text = options.pop("plan").to_json() if hasattr(options.get("plan"), "to_json") else None
    words = flags(options, (*COMMON, "online", "plan"))
    looks_first = not {"--observe-all", "--fond"}.isdisjoint(words)
    return Execution(Child("execute", words, Task(files, domain, problem), text), looks_first)
