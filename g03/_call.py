"""The name under which an old pickle of a `NagError` refers to its class."""

from g03._kernel.call import NagError

__all__ = ["NagError"]
