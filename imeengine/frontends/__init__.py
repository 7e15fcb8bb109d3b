"""What people and their editors talk to."""
