"""Hugging Face language models as rerankers. Nothing imports torch until a network is needed."""
