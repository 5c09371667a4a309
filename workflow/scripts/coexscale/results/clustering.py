"""Where release 0.3.0 had `Clustering`."""

from coexscale.api.clustering import Clustering

__all__ = ["Clustering"]
