"""One run of a page: the visitor's workspace and language, and widgets bound to them.

The workspace holds the truth. A widget shows a value from it and hands changes back, so a
reload or a change of page loses nothing.
"""

import re
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

import streamlit as st

from gapcore.errors import GapError
from gapcore.messages import Text, format_number, msg, parse_number, render
from gapcore.readers.upload import Upload
from gapcore.reports.html import render_template
from gapcore.reports.tables import TextTable
from gapcore.ui.widgets import binding
from gapcore.workspace import Workspace

T = TypeVar("T")


@dataclass(frozen=True)
class PageContext:
    workspace: Workspace
    language: str

    def text(self, text: Text) -> str:
        return render(text, self.language)

    def label(self, text: Text) -> str:
        """Streamlit's labels are Markdown, where a name must not become a link or a picture."""
        # The word joiner stops the links and emoji that are found after escapes are undone.
        plain = re.sub(r"([:@.])(?=[^\s\d])", "\\1\u2060", " ".join(self.text(text).split()))
        # No more than needed, since screen readers are given the backslashes too.
        return re.sub(r"([\\`*_\[\]<>~$&|]|^[#+-]|(?<=\d)[.)](?= )|(?<=-)-)", r"\\\1", plain)

    def html(self, template: str, **values: Any) -> None:
        st.html(render_template(template, self.language, **values))

    def say(self, text: Text, kind: str = "plain") -> None:
        """A paragraph: plain, small, heading, warning or error."""
        self.html("paragraph.html", text=text, kind=kind)

    def table(self, table: TextTable, *, scroll: bool = False) -> None:
        self.html("framed_table.html", table=table, scroll=scroll)

    def get(self, name: str, default: Any = None) -> Any:
        return self.workspace.view.get(name, default)

    def set(self, **values: Any) -> None:
        self.workspace.view.update(values)

    def memo(self, name: str, key: Hashable, compute: Callable[[], T]) -> T:
        """Keeps one value for each name, so that memory stays bounded."""
        kept = self.workspace.view.setdefault("memo", {})
        if name not in kept or kept[name][0] != key:
            kept[name] = (key, compute())
        return kept[name][1]

    def attempt(self, action: Callable[..., object], *arguments: Any) -> None:
        """Do what the user asked; if it cannot be done, say why at the top of the page."""
        with self.workspace.lock:
            self.workspace.notice = None
            try:
                action(*arguments)
            except GapError as error:
                self.workspace.notice = error.message
        st.session_state["acted"] = True

    def button(
        self, title: Text, key: str, action: Callable[..., object], *arguments: Any, **options: Any
    ) -> None:
        options |= {"on_click": self.attempt, "args": (action, *arguments)}
        st.button(self.label(title), key=key, **self._help(options))

    def input(
        self,
        widget: Callable[..., Any],
        title: Text,
        key: str,
        current: Any,
        change: Callable[[Any], object],
        **options: Any,
    ) -> None:
        binding.bind(
            widget,
            self.label(title),
            f"{key}-{self.language}",
            current,
            lambda value: self.attempt(change, value),
            **self._help(options),
        )

    def optional_number(
        self,
        title: Text,
        key: str,
        current: float | None,
        change: Callable[[Any], object],
        *,
        whole: bool = False,
        spec: str = ",.12g",
        **options: Any,
    ) -> None:
        """A number of 0 or more, as the language writes it, or None for an empty field."""

        def read(text: str) -> None:
            number = parse_number(text, self.language)
            if text.strip() and (number is None or (whole and not number.is_integer())):
                expected = msg("a whole number") if whole else msg("a number of 0 or more")
                raise GapError(
                    msg(
                        "{field}: “{text}” is not {expected}.",
                        field=title,
                        text=text,
                        expected=expected,
                    )
                )
            change(int(number) if whole and number is not None else number)

        shown = "" if current is None else format_number(current, spec, self.language)
        typed = binding.held(f"{key}-{self.language}")
        # Rewriting what was just typed would take the cursor out of the field.
        if typed and current is not None and parse_number(typed, self.language) == current:
            shown = typed
        self.input(st.text_input, title, key, shown, read, autocomplete="off", **options)

    def choice(
        self,
        widget: Callable[..., Any],
        title: Text,
        key: str,
        titles: Mapping[Any, Text],
        current: Any,
        change: Callable[[Any], object],
        **options: Any,
    ) -> None:
        # Lists that drop down show plain text; buttons show Markdown.
        show = self.text if widget in (st.selectbox, st.multiselect) else self.label
        self.input(
            widget,
            title,
            key,
            current,
            change,
            options=list(titles),
            format_func=lambda option: show(titles.get(option, str(option))),
            **options,
        )

    def switch(self, title: Text, name: str, titles: Mapping[str, Text]) -> str:
        """A choice of view, remembered under `name`. The first is the default."""
        current = self.get(name) if self.get(name) in titles else next(iter(titles))
        self.choice(
            st.segmented_control,
            title,
            name,
            titles,
            current,
            lambda view: self.set(**{name: view}),
            required=True,
            label_visibility="collapsed",
        )
        return current

    def close_panels(self) -> None:
        """By a new key: a new value could be undone by a poll that is already on its way."""
        st.session_state["panels"] = st.session_state.get("panels", 0) + 1

    def uploader(
        self, title: Text, name: str, receive: Callable[[Upload], object], **options: Any
    ) -> None:
        """Hands the file over at once and empties, so that the same file can be chosen again."""
        number = st.session_state.get(f"uploads-{name}", 0)
        key = f"upload-{name}-{number}"

        def hand_over() -> None:
            file = st.session_state.get(key)
            if file and st.session_state.get(f"uploads-{name}", 0) == number:
                st.session_state[f"uploads-{name}"] = number + 1
                self.attempt(receive, Upload(file.name, file.getvalue()))

        st.file_uploader(self.label(title), key=key, on_change=hand_over, **self._help(options))

    def download(self, title: Text, key: str, file_name: str, make: Callable[[], bytes]) -> None:
        st.download_button(
            self.label(title),
            make,
            file_name,
            key=key,
            on_click="ignore",
            icon=":material/download:",
            width="stretch",
        )

    def _help(self, options: dict[str, Any]) -> dict[str, Any]:
        return {**options, "help": self.label(options["help"])} if options.get("help") else options
