"""The terminal front end: it draws a session and forwards keys."""
