"""From a plan to a decision: settings, projects, changes, fairness, robustness and edits."""
