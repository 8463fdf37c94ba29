"""Small materials side by side, each compared with what Cycles makes of it."""
