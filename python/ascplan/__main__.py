"""The `ascplan` program, as a script and as `python -m ascplan`."""

import os
import shutil
import signal
import sys
from typing import NoReturn

from . import _native


def main() -> NoReturn:
    """Turns this process into the program."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    if sys.stdout is None:
        # A closed output must refuse the plan, and not pass its place on to another file.
        os.dup2(os.open(os.devnull, os.O_RDONLY), 1)
    script = sys.argv[0]
    if script.endswith(".py"):
        beside = os.path.join(os.path.dirname(sys.executable), "ascplan")
        script = shutil.which(beside) or shutil.which("ascplan") or beside
    _native.main(os.path.abspath(script), sys.argv[1:])


if __name__ == "__main__":
    main()
