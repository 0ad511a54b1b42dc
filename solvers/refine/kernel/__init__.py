"""Simulated annealing over tours, compiled with numba.

A tour is one visit, held as a linked list of nodes. A move cuts and ties a few links (`edit`,
`moves`). What that changes at the nodes themselves is known at once, and most moves are refused
on that alone. The rest are priced whole from running totals (`trace`), and perhaps kept (`commit`).
"""
