"""The three ways in which a check ends without a verdict of holds or violated."""


class InputError(ValueError):
    """The user's input is wrong. The message is one line that names the place and the cause."""


class Undecided(Exception):
    """The question stayed open at the greatest precision or budget allowed."""


class NotApplicable(Exception):
    """A hypothesis fails, or a quantity is undefined. The message says which."""
