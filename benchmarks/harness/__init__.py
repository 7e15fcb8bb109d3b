"""What the benchmarks drive: converters, a simulated typist, generated text and a private desktop."""
