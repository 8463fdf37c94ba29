"""Tests of what is installed, packed and promised."""
