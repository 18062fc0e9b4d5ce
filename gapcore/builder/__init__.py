"""Build an instance from streets, homes and containers."""
