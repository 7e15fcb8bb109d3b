"""A file for each command. Each is imported only when it runs, to keep start-up short."""
