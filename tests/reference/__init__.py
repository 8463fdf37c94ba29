"""Comparisons with formulas, other renderers and stored images, and their report."""
