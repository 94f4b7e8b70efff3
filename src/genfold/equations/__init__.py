"""From the text of an equation, through a tree, to a problem. Text is never executed."""
