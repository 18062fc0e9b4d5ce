"""From a place and a city's own files to a new area."""

from gapcore.ui import shell
from gapcore.ui.own_city import preview, steps

visit = shell.visit()
steps.show_toolbar(visit)
left, right = shell.sides(0.46)
with left:
    step = steps.show(visit)
with right:
    preview.show(visit, step)
