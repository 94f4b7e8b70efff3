"""`log=`: one flat row for each call of the objective.

The log holds results that were paid for, so there is one rule: rows are only ever added. A
checkpoint keeps a bookmark, by which a resumed run finds the rows that are its own.
"""
