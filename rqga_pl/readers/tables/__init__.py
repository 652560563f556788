"""Edge lists, adjacency lists and matrices: plain rows of cells that do not name their format."""
