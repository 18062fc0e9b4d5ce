"""Inputs, charts, maps and the status bar that the pages share."""
