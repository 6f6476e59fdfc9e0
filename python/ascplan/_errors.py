"""The exceptions. "No plan" and a limit that is reached are answers, and raise nothing."""


class Error(Exception):
    """The base of all that follow."""


class InputError(Error, ValueError):
    """A file, a formula or a name is unreadable, malformed or contradictory."""


class UsageError(Error, ValueError):
    """The options or the calls do not fit together."""


class UnsupportedError(Error):
    """The input needs a feature that the planner lacks, or a format cannot hold the plan."""


class InapplicableAction(Error):
    """The action is not applicable in every world that is still possible."""


class ImpossibleObservation(Error):
    """No world explains the observation."""
