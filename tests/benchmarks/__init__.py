"""Benchmarks, outside the test run. docs/performance.md gives their method and figures."""
