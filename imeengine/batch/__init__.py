"""Converting many lines: from files and pipes, in order, on several cores."""
