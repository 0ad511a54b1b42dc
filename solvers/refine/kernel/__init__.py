"""The kernel of the search: simulated annealing over tours, compiled with numba.

A tour is one visit, held as a doubly linked list of nodes. A move cuts and ties a few links
(`edit`, `moves`). What that changes at the nodes themselves is known at once, and most moves are
refused on that alone. The rest are evaluated exactly from running totals (`delta`), and perhaps
kept (`commit`).
"""
