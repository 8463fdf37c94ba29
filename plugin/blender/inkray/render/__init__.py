"""The engine: final renders and the viewport."""
