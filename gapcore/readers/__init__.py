"""Other people's files, read tolerantly."""
