"""The paper's methods and ours, side by side on the present area."""

from gapcore.ui import shell
from gapcore.ui.compare import page as compare
from gapcore.ui.explore import plan_view

context = shell.context()
compare.show_toolbar(context)
if project := context.workspace.project:
    left, right = shell.sides(0.46)
    with left:
        compare.show_fronts(context, project)
    with right:
        plan_view.show(context, project, editable=False)
