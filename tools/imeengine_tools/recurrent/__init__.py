"""Trains the recurrent language model. training.py and the network that it trains need torch."""
