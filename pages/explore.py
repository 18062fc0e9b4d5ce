"""The main page: from an area and a task to a plan."""

from gapcore.ui import shell
from gapcore.ui.explore import details, front, plan_view, selection, site, tasks, toolbar

context = shell.context()
toolbar.show(context)
if project := context.workspace.project:
    left, right = shell.sides()
    with right:  # first, since the maps take the browser longest to redraw
        plan_view.show(context, project)
    with left:
        tasks.show(context, project)
        if selection.rows(context, project) is None:
            front.show(context, project)
            tasks.show_moves(context, project)
        else:
            site.show(context, project)
    details.show(context, project)
else:
    tasks.show_purpose(context)
