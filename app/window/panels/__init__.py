"""The side panel, and the matrix of correlations."""
