"""A survey on disk, and every use case of it. The commands, the app and the API all call this.

`project.Project` holds the rules for one plan's files. `workflows` strings its steps together for
callers that name files and wait: the commands and the API. The app takes the same steps one at a
time. The planner and the exporters are imported only when used, since they are slow to load.
"""
