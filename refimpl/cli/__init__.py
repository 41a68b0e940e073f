"""The command line: one module a command. Each parses arguments, calls the library and prints."""
