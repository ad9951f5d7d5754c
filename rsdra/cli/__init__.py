"""The `rsdra` command. Heavy modules are imported inside the commands that use them."""
