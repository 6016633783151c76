"""Each module has a function `run`, which takes cases and settings and returns findings."""
