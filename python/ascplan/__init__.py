"""Conformant, contingent and FOND planning from PDDL.

>>> result = ascplan.plan("domain.pddl", "problem.pddl", time_limit=30)
>>> print(result.plan if result.status == 0 else result.reason)
"""

from ._errors import (
    Error,
    ImpossibleObservation,
    InapplicableAction,
    InputError,
    UnsupportedError,
    UsageError,
)
from ._execution import Execution, Tracker, Walker, execute
from ._native import __version__
from ._planning import Plan, Result, plan
from ._program import Status

__all__ = [
    "Error",
    "Execution",
    "ImpossibleObservation",
    "InapplicableAction",
    "InputError",
    "Plan",
    "Result",
    "Status",
    "Tracker",
    "UnsupportedError",
    "UsageError",
    "Walker",
    "__version__",
    "execute",
    "plan",
]
