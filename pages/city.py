"""The whole city: which neighbourhood needs attention, and the best moves."""

from gapcore.ui import shell
from gapcore.ui.city import moves, ranking, toolbar

context = shell.context()
if city := toolbar.show(context):
    if city.view == "start":
        ranking.show(context, city)
    else:
        moves.show(context, city)
