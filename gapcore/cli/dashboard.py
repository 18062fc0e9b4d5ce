"""Start the dashboard."""


def command() -> None:
    """Decide where a city's communal waste bins go."""
