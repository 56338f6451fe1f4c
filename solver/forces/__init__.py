"""The thrust on bends, and the unbalanced force on the straight legs between them.

`loads.py` has the formulas, and `replay.py` gets the heads that they need from the MOC.
"""
