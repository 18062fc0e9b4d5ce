"""The centre of the product: from an area to a plan."""

from gapcore.ui import shell
from gapcore.ui.explore import details, front, plan_view, site, toolbar

context = shell.context()
toolbar.show(context)
if project := context.workspace.project:
    left, right = shell.sides()
    with left:
        if site.chosen(context, project) is None:
            front.show(context, project)
        else:
            site.show(context, project)
    with right:
        plan_view.show(context, project)
    details.show(context, project)
else:
    front.show_welcome(context)
