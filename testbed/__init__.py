"""What the tests and the benchmarks share: a real service to call, seeded games, and the plain LP."""
