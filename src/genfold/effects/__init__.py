"""Where the library touches the world: files, worker pools and plots."""
