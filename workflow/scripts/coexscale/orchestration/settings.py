"""Where another workflow finds this one, to use it as a module."""

from coexscale.settings import project_root

__all__ = ["project_root"]
