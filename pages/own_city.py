"""From a place and a city's own files to a new area."""

from gapcore.ui import shell
from gapcore.ui.own_city import preview, steps

context = shell.context()
steps.show_toolbar(context)
left, right = shell.sides(0.46)
with left:
    step = steps.show(context)
with right:
    preview.show(context, step)
