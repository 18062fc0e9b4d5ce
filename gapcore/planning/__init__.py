"""From a plan to a decision: changes, fairness, robustness and edits."""
