"""The converter: a loaded model, and the `Engine` through which programs use it."""
