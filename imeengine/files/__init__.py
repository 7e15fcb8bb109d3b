"""Reading and writing people's files: compression, encodings, lines, tables and atomic writes."""
