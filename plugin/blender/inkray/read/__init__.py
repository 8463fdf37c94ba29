"""Reads the scene as Blender evaluates it."""
