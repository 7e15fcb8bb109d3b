"""Measurements that need other converters, large data or a quiet machine. See docs/benchmarks.md."""
