"""One reader or writer for each file format, over one shared way to open and tokenize text."""
