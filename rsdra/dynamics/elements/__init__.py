"""The families of elements, one a file, each with its packing. `families.py` lists them."""
