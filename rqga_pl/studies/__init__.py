"""Sampling statistics, resources, backend comparison and the paper's experiments."""
