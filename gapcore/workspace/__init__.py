"""What each visitor of the dashboard has under way. Knows nothing of Streamlit."""

from gapcore.workspace.room import Room
from gapcore.workspace.workspace import Workspace

__all__ = ["Room", "Workspace"]
