"""The stages and nothing else: tables and settings in, tables out. `stages.py` declares them."""
