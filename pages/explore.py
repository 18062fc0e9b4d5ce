"""The centre of the product: from an area to a plan."""

from gapcore.ui import shell
from gapcore.ui.explore import details, front, plan_view, site, toolbar

visit = shell.visit()
toolbar.show(visit)
if project := visit.workspace.project:
    left, right = shell.sides()
    with left:
        if site.chosen(visit, project) is None:
            front.show(visit, project)
        else:
            site.show(visit, project)
    with right:
        plan_view.show(visit, project)
    details.show(visit, project)
else:
    front.show_welcome(visit)
