"""Many runs at once: the paper's study, and a whole city."""
