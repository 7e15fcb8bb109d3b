"""The default Japanese model, its recipe and its credits."""
