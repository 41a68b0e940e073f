"""The statements of the paper: their standing, their evidence, and how tight they are."""
