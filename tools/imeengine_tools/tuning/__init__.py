"""Sets the weights of a model's plugins, on text that it has not seen."""
