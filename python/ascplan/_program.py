"""Runs the `ascplan` program in a child process.

clingo's grounder cannot be interrupted, and memory can only be limited for a whole process. In a
child both limits and Ctrl-C hold in every phase, and the interpreter goes on whatever happens.
"""

from __future__ import annotations

import enum
import os
import re
import signal
import subprocess
import sys
import tempfile
from collections.abc import Collection, Mapping
from datetime import timedelta
from typing import NamedTuple

from . import _native
from ._errors import InputError, UsageError
from ._task import Task

# The child needs the native module alone, so it skips the package and starts in milliseconds. It
# ends when its parent does.
_CHILD = """
import _thread, posix, sys, time
def watch(parent):
    while posix.getppid() == parent:
        time.sleep(0.2)
    posix._exit(1)
sys.path.insert(0, sys.argv[1])
import _native
_thread.stack_size(1 << 18)
_thread.start_new_thread(watch, (int(sys.argv[2]),))
_native.main("ascplan", sys.argv[3:])
"""

#: The options that every command takes.
COMMON = ("engine", "seed", "loops", "observe_all", "fond", "time_limit", "memory_limit", "quiet")


class Status(enum.IntEnum):
    """The program's exit statuses, but for those that become exceptions."""

    SUCCESS = 0
    NEGATIVE = 1
    UNSOLVABLE = 11
    NO_PLAN_WITHIN_BOUNDS = 12
    OUT_OF_MEMORY = 22
    OUT_OF_TIME = 23
    INTERNAL_ERROR = 32
    UNSUPPORTED = 34


_EXCEPTIONS = {2: UsageError, 31: InputError}
# What sends SIGKILL unasked is the kernel, when it runs out of memory.
_SIGNALS = {-signal.SIGKILL: Status.OUT_OF_MEMORY, -signal.SIGXCPU: Status.OUT_OF_TIME}


class Ending(NamedTuple):
    """A status, and standard error in its parts."""

    status: int
    reason: str | None
    warnings: tuple[str, ...]
    statistics: str | None


def flags(options: Mapping[str, object], known: Collection[str]) -> list[str]:
    """The options as the program's flags. None and False leave a flag out."""
    words = []
    for spelling, value in options.items():
        name = spelling.replace("-", "_")
        if name not in known:
            raise TypeError(f"unknown option {spelling!r}; the options are {', '.join(known)}")
        # Nothing is shown anyway, and the reason is wanted.
        if value is None or value is False or name == "quiet":
            continue
        if isinstance(value, timedelta):
            value = value.total_seconds()
        if isinstance(value, float):
            value = f"{value:.9f}".rstrip("0").rstrip(".")
        words.append(f"--{name.replace('_', '-')}" + ("" if value is True else f"={value}"))
    return words


class Child:
    """A running program. Closing it ends the process and removes its files."""

    def __init__(self, command: str, words: list[str], task: Task, plan: str | None = None) -> None:
        self._folder = tempfile.TemporaryDirectory(prefix="ascplan-")
        if plan is not None:
            with open(os.path.join(self._folder.name, "plan"), "w", encoding="utf-8") as file:
                file.write(plan)
            words = [*words, f"--plan={file.name}"]
        self._errors = os.path.join(self._folder.name, "errors")
        module = os.path.dirname(_native.__file__)
        start = [sys.executable, "-I", "-S", "-c", _CHILD, module, str(os.getpid())]
        with open(self._errors, "wb") as errors:
            self.process = subprocess.Popen(
                [*start, command, *words, *task.arguments(self._folder.name)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=errors,
                bufsize=0,
                # Ctrl-C goes to the interpreter alone, which decides what becomes of the child.
                start_new_session=True,
            )

    def ending(self) -> Ending:
        """Waits for the end. Bad input and wrong usage raise their exceptions."""
        code = self.process.wait()
        with open(self._errors, encoding="utf-8", errors="replace") as errors:
            text = errors.read().replace(self._folder.name + os.sep, "")
        # A message goes on over the lines that quote its place, all of them drawn or indented.
        messages = [m for m in re.split(r"\n(?![ ─])", text.rstrip()) if m]
        warnings = tuple(m[len("warning: ") :] for m in messages if m.startswith("warning: "))
        rest = [m for m in messages if not m.startswith(("warning: ", "found: "))]
        statistics = rest.pop() if rest and code in (0, Status.UNSOLVABLE) else None
        reason = re.sub(r"^(error|unsupported): ", "", "\n".join(rest))
        if code in _EXCEPTIONS:
            raise _EXCEPTIONS[code](re.split(r"\n(?:Usage:|For more information)", reason)[0])
        if code not in list(Status):
            reason = f"{reason}\nthe planner ended with code {code}".strip()
            code = _SIGNALS.get(code, Status.INTERNAL_ERROR)
        return Ending(int(code), reason or statistics if code else None, warnings, statistics)

    def close(self) -> None:
        with self.process:
            self.process.kill()
        self._folder.cleanup()
