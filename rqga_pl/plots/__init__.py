"""Pictures. Each function draws on the Matplotlib axes ``ax``, or on new ones, and returns them."""

from rqga_pl.plots._charts import amplification, climb, success
from rqga_pl.plots._circuit import circuit
from rqga_pl.plots._graph import coloring

__all__ = ["amplification", "circuit", "climb", "coloring", "success"]
