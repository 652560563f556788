"""Graph coloring with the Reduced Quantum Genetic Algorithm."""
