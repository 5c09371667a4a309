"""Where release 0.3.0 had `Run`."""

from coexscale.api.run import Run

__all__ = ["Run"]
