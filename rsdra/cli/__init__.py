"""This package is the `rsdra` command. Each command imports the heavy modules that it uses when it runs."""
