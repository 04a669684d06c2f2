"""Speed, memory and loss, measured over HTTP. See docs/benchmarks.md."""
