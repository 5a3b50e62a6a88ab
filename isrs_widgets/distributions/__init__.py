"""One view of "a density", whatever form it arrives in."""

from .adapters import as_distribution, as_pair
from .base import Distribution
from .constructors import distribution, mixture, truncate
from .density import Density
from .independent import independent
