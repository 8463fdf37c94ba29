"""What the picture tests and the comparison report share: scenes, formulas and measurements."""
