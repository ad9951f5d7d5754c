"""How the kernel measures each kind of response. `kinds.py` lists them."""
