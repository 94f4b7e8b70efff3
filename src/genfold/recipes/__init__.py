"""Recipes: which operators, with which settings. Each gives a plain `Algorithm` record."""
