"""Widgets that show a value kept elsewhere, and report only what the user really changes.

While jobs are polled, the browser keeps sending the values that it last drew, also of widgets
that have gone. Streamlit takes those for changes. So a widget is never set: it is created with its
value. A value from elsewhere creates a new widget, and changes to the old one are ignored.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import streamlit as st


@dataclass
class _Held:
    value: Any
    version: int = 0


def bind(
    widget: Callable[..., Any],
    label: str,
    key: str,
    current: Any,
    change: Callable[[Any], object],
    **options: Any,
) -> None:
    state = _all().setdefault(key, _Held(current))
    if state.value != current:
        state.value, state.version = current, state.version + 1
    version, own_key = state.version, f"{key}-{state.version}"

    def changed() -> None:
        value = st.session_state.get(own_key, state.value)
        if state.version == version and value != state.value:
            state.value = value
            change(value)

    if widget in (st.selectbox, st.radio):
        listed = options["options"]
        options["index"] = listed.index(current) if current in listed else None
    else:
        options["default" if "options" in options else "value"] = current
    widget(label, key=own_key, on_change=changed, **options)


def _all() -> dict[str, _Held]:
    return st.session_state.setdefault("held", {})
