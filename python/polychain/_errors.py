"""What polychain raises and warns of."""


class Error(Exception):
    """The base of all errors of polychain."""


class InputError(Error, ValueError):
    """An argument or a file's content is malformed. For a file, the place comes first."""


class DimensionError(Error, ValueError):
    """Operands differ in dimension, or an operation does not exist in their dimension."""


class SpaceError(Error, ValueError):
    """Operands belong to different spaces."""


class UnboundedError(Error, ValueError):
    """The operation needs a bounded solid."""


class LimitError(Error):
    """The input is beyond a documented limit, or the work beyond its timeout."""


class MemoryLimitError(LimitError):
    """The work needs more memory than its Control allows."""


class FileError(Error, OSError):
    """A file cannot be read or written."""


class ConflictError(FileError):
    """Another writer held a store for too long, or has changed a complex that is open here."""


class CancelledError(Error):
    """The work was stopped by Control.cancel(). Solids stay valid."""


class ModelWarning(UserWarning):
    """An input was repaired or partly ignored, or an output is empty or changed by rounding."""
