"""Exact, parallel solid modelling. The names are those of the C++ library.

>>> part = cube(2) - cube(1)
>>> part.exact_volume()
Fraction(7, 1)
"""

from . import _core as _core
from ._core import *  # noqa: F403
from .errors import *  # noqa: F403
from .values import *  # noqa: F403

__version__: str = _core._version
