"""What `imeengine-train lm --kind` can train, and how a kind is found."""
