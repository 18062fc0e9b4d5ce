"""Speed and quality of the solvers, and of rival tools."""
