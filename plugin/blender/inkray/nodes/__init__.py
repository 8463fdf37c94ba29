"""Turns shader node trees into settings."""
