"""Of NAG's `base`, only `utils`. The functions are in `g03.naginterfaces.library`."""

from g03.naginterfaces.base import utils

__all__ = ["utils"]
