"""Suggesting where to launch from. `search` has the whole of it, and `terms` its input and result.

`candidates` finds the spots, `estimate` prices them roughly, `shortlist` picks the best few
choices, and each of those is then really planned.
"""
