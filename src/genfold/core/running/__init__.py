"""`run` as users call it: the fold's own, between a check of its arguments and a safety net.

The fold is not changed for this. It gets an objective that notes each result, and a stop that
notes each state, so that an exception or Ctrl-C can hand over the run so far.
"""
