"""Numbers and counters, which are a small grammar and not entries of a lexicon."""
