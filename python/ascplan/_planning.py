"""`plan`, and what it returns."""

from __future__ import annotations

import contextlib
import json
import os
import signal
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from . import _native
from ._errors import UnsupportedError, UsageError
from ._execution import Walker
from ._program import COMMON, Child, Status, flags
from ._task import Input, Task

_OPTIONS = (
    *COMMON,
    *("height", "width", "optimal", "conformant", "concurrent", "anytime", "threads"),
    *("format", "plan_file"),
)
_READ_BACK = ("text", "json", "ipc", "ff")
_PICTURES = ("dot", "svg")
#: A browser takes seconds to show a picture of more nodes.
_LARGEST_DRAWN = 2000


class Plan:
    """A plan that has passed the exact check. `str` gives it in the format that was asked for."""

    def __init__(self, task: Task, text: str, format: str, options: dict[str, Any]) -> None:
        self._task = task
        self._written = {format: text}
        self._source = _native.Source("plan", text)
        self._format: str = options.get("format") or "text"
        self._modes = [
            bool(options.get("fond") or options.get(m)) for m in ("loops", "observe_all")
        ]

    @cached_property
    def _checked(self) -> _native.CheckedPlan:
        return _native.CheckedPlan(
            self._task.sources, self._task.problem, self._source, *self._modes
        )

    def write(self, format: str = "text") -> str:
        """The plan as `text`, `json`, `ipc`, `ff`, `dot` or `svg`."""
        if format not in self._written:
            self._written[format] = self._checked.write(format)
        return self._written[format]

    def to_json(self) -> str:
        """The text of the `json` format."""
        return self.write("json")

    def walker(self) -> Walker:
        """Starts to follow the plan."""
        return Walker(self._checked.walker())

    @cached_property
    def size(self) -> int:
        """The number of action nodes, each shared one counted once."""
        return sum("action" in node for node in json.loads(self.to_json())["nodes"])

    @cached_property
    def _measures(self) -> tuple[int, int, float] | tuple[None, None, None]:
        return self._checked.measures() or (None, None, None)

    @property
    def height(self) -> int | None:
        """The most actions on any path, or None for a plan with loops."""
        return self._measures[0]

    @property
    def width(self) -> int | None:
        """The leaves of the unfolded tree, or None for a plan with loops."""
        return self._measures[1]

    @property
    def cost(self) -> float | None:
        """The cost of the dearest path, or None for a plan with loops."""
        return self._measures[2]

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_checked"}

    def __str__(self) -> str:
        return self.write(self._format)

    def __repr__(self) -> str:
        return f"<ascplan.Plan of size {self.size}>"

    def _repr_svg_(self) -> str | None:
        if self.size <= _LARGEST_DRAWN:
            with contextlib.suppress(UnsupportedError):
                return self.write("svg")
        return None


@dataclass(frozen=True)
class Result:
    """The answer of `plan`."""

    #: The program's exit status. `Status` has their names.
    status: int
    #: The plan, if the status is 0.
    plan: Plan | None
    #: Why there is none, otherwise.
    reason: str | None
    #: The quirks of the input that were tolerated.
    warnings: tuple[str, ...]
    #: The program's line of statistics, after a plan or a proof.
    statistics: str | None

    def _repr_svg_(self) -> str | None:
        return None if self.plan is None else self.plan._repr_svg_()


def plan(
    *files: Input | None, domain: Input | None = None, problem: Input | None = None, **options: Any
) -> Result:
    """Plans a task: `plan(domain, problem, **options)`, or one file that holds both.

    Each file is a path or its text. The options are the flags of `ascplan plan`, with underscores,
    such as `time_limit=30`, `memory_limit="2g"` or `fond=True`. `problem=` is the problem's file,
    or else the name of one problem among several.

    Bad input raises `InputError`, and options that do not fit `UsageError`. Ctrl-C stops the
    planner and raises `KeyboardInterrupt`, unless `anytime` has a plan to return.
    """
    options = {name.replace("-", "_"): value for name, value in options.items()}
    format, plan_file = options.get("format") or "text", options.get("plan_file")
    if format not in _READ_BACK + _PICTURES:
        raise UsageError(f"there is no format `{format}`")
    plan_file = None if plan_file in (None, "-") else os.fspath(plan_file)
    # The program writes the file itself, early and whole, if the plan can be read back from it.
    is_regular = plan_file and (os.path.isfile(plan_file) or not os.path.exists(plan_file))
    its_file = plan_file if format in _READ_BACK and is_regular else None
    its_format = format if its_file else "json"
    words = flags({**options, "format": its_format, "plan_file": its_file}, _OPTIONS)
    task = Task(files, domain, problem)
    with contextlib.closing(Child("plan", words, task)) as child:
        text = _wait(child, keeps_best=bool(options.get("anytime")))
        status, reason, warnings, statistics = child.ending()
    if status != Status.SUCCESS:
        return Result(status, None, reason, warnings, statistics)
    if its_file:
        with open(its_file, encoding="utf-8") as file:
            text = file.read()
    found = Plan(task, text, its_format, options)
    if plan_file and not its_file:
        text = str(found)
        with open(plan_file, "w", encoding="utf-8") as file:
            file.write(text)
    return Result(status, found, None, warnings, statistics)


def _wait(child: Child, keeps_best: bool) -> str:
    """The child's whole output. Waiting for it holds no lock."""
    output = child.process.stdout
    assert output is not None
    pieces = []
    try:
        while piece := output.read(1 << 20):
            pieces.append(piece)
    except KeyboardInterrupt:
        if not keeps_best:
            raise
        child.process.send_signal(signal.SIGINT)
        pieces.append(output.read())
        if child.process.wait() != Status.SUCCESS:
            raise
    return b"".join(pieces).decode()
