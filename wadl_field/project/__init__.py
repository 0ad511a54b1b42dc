"""A survey on disk, and every use case of it. The commands, the app and the API all call this.

`project.Project` holds the rules for one plan's files. `workflows` strings its steps together for
callers that name files and wait: the commands and the API. The app takes the same steps one at a
time. `Project` imports the planner and the exporters only when used, so that the app opens fast.
"""
