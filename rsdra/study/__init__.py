"""This package holds what the user wrote, validated and frozen: the tables, the file and the examples."""
