"""A recall as the commands and the app make it: the new plan, and the files that it changes."""

from wadl_field.exporting.reloading import with_reloads
from wadl_field.planning import recall


def replan(plan, *arguments, **options):
    return with_reloads(plan, recall.replan(plan, *arguments, **options), {})
