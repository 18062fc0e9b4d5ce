"""The dashboard. Start it with `gap-planner`, or with `streamlit run app.py`."""

from gapcore.ui import shell

shell.run()
