"""The parameter table as Blender properties."""
