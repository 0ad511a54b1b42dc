"""Vehicle routing for survey flights, over points, costs and limits. Internal to wadl-field.

`tiles` finds a loop through each small tile of the grid, `link` joins the loops into flights, and
`refine` improves those by simulated annealing. `problem` defines the words that they share.
"""
