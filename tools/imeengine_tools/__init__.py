"""Everything offline: annotate, count, cluster, train, build and experiment."""
