"""From a place and a city's own files to a new area, or a whole city."""

from gapcore.ui import shell
from gapcore.ui.own_city import preview, steps, toolbar

context = shell.context()
toolbar.show(context)
left, right = shell.sides(0.46)
with left:
    step = steps.show(context)
with right:
    preview.show(context, step)
