"""One module per command. Each imports the planner inside its function, to keep --help quick."""
