"""Generations of the paper's algorithm, stage by stage: as frozen data, as text and as a page."""

from genfold.explain.page import as_html
from genfold.explain.paper import paper_walkthrough
from genfold.explain.records import Crossing, Generation, Reset
from genfold.explain.text import as_text
from genfold.explain.walkthrough import Walkthrough, walk_through

__all__ = [
    "Crossing",
    "Generation",
    "Reset",
    "Walkthrough",
    "as_html",
    "as_text",
    "paper_walkthrough",
    "walk_through",
]
