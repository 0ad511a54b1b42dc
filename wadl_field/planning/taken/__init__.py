"""Photos that were really taken: the ground that they hold, and what is still to be flown.

A review and a replan both ask here, so that a replan flies what the review showed as missing.
"""
