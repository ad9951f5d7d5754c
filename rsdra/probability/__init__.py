"""Random variables, and the map between them and independent standard normals."""
