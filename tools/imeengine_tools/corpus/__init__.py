"""From text to counts: reading, annotating and counting, in shards."""
