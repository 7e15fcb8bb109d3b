"""The built-in scorers and rerankers. The engine finds them by entry point, like any others."""
