"""The benchmarks behind docs/performance.md. All generated data is simulated."""
