"""How an aircraft flies a route: its legs, heights, times and return home.

Each rule of flight is written here, and once more in the verifier. The solvers are given numbers.
"""
