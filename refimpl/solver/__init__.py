"""Proposes optima of linear programs and of small instances. Nothing leaves it unchecked."""
