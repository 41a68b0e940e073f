"""Statements as printed, as code, each with an exact counterexample that passes the mend."""
