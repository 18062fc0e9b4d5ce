"""What each visitor of the dashboard has under way. Knows nothing of Streamlit."""

from gapcore.workspace.registry import WorkspaceRegistry
from gapcore.workspace.workspace import Workspace

__all__ = ["Workspace", "WorkspaceRegistry"]
