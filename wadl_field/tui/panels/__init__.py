"""The side panel, a module for each thing that the operator may be doing."""
