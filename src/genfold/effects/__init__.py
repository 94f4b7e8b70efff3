"""The shell, where a run meets the world: the loop, clocks, files, worker pools and plots."""
