"""What can go wrong. Each message gives the cause and the remedy."""


class Error(Exception):
    """The base of Dustcart's exceptions."""


class InputError(Error, ValueError):
    """A file, table or array cannot be read, or makes no sense."""


class OptionsError(Error, ValueError):
    """The options are out of range, or do not suit the problem."""


class SearchError(Error, RuntimeError):
    """The search could not be run, here or on its cluster."""


class OutputError(Error, OSError):
    """A result cannot be written."""


class DustcartWarning(UserWarning):
    """Something odd in the input or the search, which did not stop it."""
