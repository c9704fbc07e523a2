"""What goes wrong, and what the user should know."""


class EcopaceError(ValueError):
    """A value or a file cannot be used. The message names the cure."""


class NoPlanError(EcopaceError):
    """No way of driving the road keeps to every limit, or meets the goal."""


class EcopaceWarning(UserWarning):
    """Something was assumed, repaired or left out."""
