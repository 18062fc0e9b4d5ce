"""Jinja templates, with every value escaped and every message put into one language."""

import functools
from typing import Any

import jinja2

from gapcore.messages import Message, msg


def render_template(template: str, language: str, /, **values: Any) -> str:
    return _environment(language).get_template(template).render(language=language, **values)


@functools.cache
def _environment(language: str) -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("gapcore.reports"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: value.render(language) if isinstance(value, Message) else value,
    )
    environment.globals["msg"] = msg
    return environment
