"""The add-on's zip for each desktop."""
