"""Requests to outside services: one at a time, with a deadline and Cancel."""

from gapcore.geo.services.fetch import Answer, Service, fetch

__all__ = ["Answer", "Service", "fetch"]
