"""A task as the caller gives it: paths, texts, and perhaps the name of a problem."""

from __future__ import annotations

import os
import re
from typing import Union

from . import _native
from ._errors import UsageError

#: A path, or the text of PDDL or of an `.ack` theory.
Input = Union[str, "os.PathLike[str]"]


def _is_text(given: Input) -> bool:
    if not isinstance(given, str) or os.path.exists(given):
        return False
    return "\n" in given or re.search(r"^\W*[(;%]|\)\s*\.?\s*$|^\s*$", given) is not None


def _is_name(given: Input | None) -> bool:
    is_word = isinstance(given, str) and re.fullmatch(r"[\w-]+", given) is not None
    return is_word and not os.path.isfile(str(given))


class Task:
    """The files as they are now, so that a plan outlasts any later change to them."""

    def __init__(
        self, files: tuple[Input | None, ...], domain: Input | None, problem: Input | None
    ):
        given = [file for file in (domain, *files) if file is not None]
        #: Which problem, of several in a file.
        self.problem: str | None = None
        if problem is not None and (len(given) == 2 or _is_name(problem)):
            self.problem = str(problem)
        elif problem is not None:
            given.append(problem)
        if len(given) not in (1, 2):
            raise UsageError("a task is a domain and a problem, or one file that holds both")
        names = ["domain", "problem"] if len(given) == 2 else ["task"]
        self._files = dict(zip(names, given))
        self._texts = {name: str(file) for name, file in self._files.items() if _is_text(file)}
        self.sources = [
            _native.Source(name, self._texts[name])
            if name in self._texts
            else _native.Source.read(os.fspath(file))
            for name, file in self._files.items()
        ]

    def arguments(self, folder: str) -> list[str]:
        """The program's last arguments. Texts become files in the folder."""
        paths = {name: os.fspath(file) for name, file in self._files.items()}
        for name, text in self._texts.items():
            paths[name] = os.path.join(folder, name)
            with open(paths[name], "w", encoding="utf-8") as file:
                file.write(text)
        choice = [] if self.problem is None else [f"--problem={self.problem}"]
        return [*choice, "--", *paths.values()]
