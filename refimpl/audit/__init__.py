"""What an inexact solution is worth, said exactly."""
