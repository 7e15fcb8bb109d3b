"""The SQLite file that holds one user's dictionary and learning."""
