"""Maximum finding, and the coloring and chromatic number searches that are built on it."""

from rqga_pl.search.chromatic import chromatic_index, chromatic_number
from rqga_pl.search.results import ChromaticResult, ColoringResult, Round, Solution
from rqga_pl.search.solve import solve

__all__ = [
    "ChromaticResult",
    "ColoringResult",
    "Round",
    "Solution",
    "chromatic_index",
    "chromatic_number",
    "solve",
]
