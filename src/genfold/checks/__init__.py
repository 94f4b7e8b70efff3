"""Our errors, and the checks of a setting that raise them."""
