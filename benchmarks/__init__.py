"""Speed, memory and loss, measured over HTTP. See docs/reference/benchmarks.md."""
