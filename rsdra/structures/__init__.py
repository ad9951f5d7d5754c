"""Plane frames: how users describe them, and the mesh and properties that follow."""
