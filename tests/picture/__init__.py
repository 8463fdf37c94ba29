"""Tests of what the library draws."""
