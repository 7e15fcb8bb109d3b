"""Idle, composing and converting. They lead to each other, so they import each other as modules."""
