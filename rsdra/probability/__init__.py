"""This package defines random variables, and maps them to and from independent standard normals."""
