"""Read what users bring: rows, data frames, the cells of a file, and their own record classes."""
