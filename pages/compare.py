"""The paper's methods and ours, side by side on the present area."""

from gapcore.ui import shell
from gapcore.ui.compare import page as compare
from gapcore.ui.explore import plan_view

visit = shell.visit()
compare.show_toolbar(visit)
if project := visit.workspace.project:
    left, right = shell.sides(0.46)
    with left:
        compare.show_fronts(visit, project)
    with right:
        plan_view.show(visit, project, editable=False)
