"""An IBus engine: keys from any application come in over D-Bus, and text goes back."""
