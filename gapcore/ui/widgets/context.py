"""One run of a page: the visitor's workspace and language, and widgets bound to them.

The workspace holds the state. A widget shows a value from it and hands changes back, so a
reload or a change of page loses nothing.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, TypeVar

import streamlit as st

from gapcore.errors import GapError
from gapcore.messages import Text, msg, render
from gapcore.readers.upload import Upload
from gapcore.reports.html import render_template
from gapcore.reports.tables import TextTable
from gapcore.ui.widgets import binding, numbers
from gapcore.workspace import Workspace

T = TypeVar("T")


@dataclass(frozen=True)
class PageContext:
    workspace: Workspace
    language: str

    def text(self, text: Text) -> str:
        return render(text, self.language)

    def label(self, text: Text) -> str:
        """Render a text and escape it for Streamlit's labels, which are Markdown."""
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

    def memo(self, name: str, key: object, compute: Callable[[], T]) -> T:
        """Cache one value under `name`, and compute it again when `key` changes."""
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

    def number(
        self,
        title: Text,
        key: str,
        current: float | None,
        change: Callable[[Any], object],
        *,
        least: float = 0,
        most: float | None = None,
        whole: bool = False,
        optional: bool = False,
        spec: str = "",
        width: int | Literal["stretch"] = "stretch",
        **options: Any,
    ) -> None:
        """A field for a number. Below it stands what was understood, or why it was refused."""
        language, accepted = self.language, numbers.NumberFormat(least, most, whole, optional)
        entries: dict[str, numbers.Entry] = st.session_state.setdefault(f"typed-{language}", {})

        def read(text: str) -> None:
            try:
                number = accepted.read(text, language)
                if number != current:
                    change(number)
            except GapError as error:
                refusal = msg("Not applied. {reason}", reason=error.message)
                entries[key] = numbers.Entry(text, current, refusal, refused=True)
            else:
                note = numbers.confirmation(text, number, language)
                entries[key] = numbers.Entry(text, number, note)

        if key in entries and entries[key].value != current:
            del entries[key]
        # What was typed stays, since rewriting it would take the cursor out of the field.
        entry = entries.get(key) or numbers.Entry(
            numbers.written(current, spec, language), current, None
        )
        with st.container(key=f"number-{key}", width=width, gap=None):
            self.input(st.text_input, title, key, entry.text, read, autocomplete="off", **options)
            if entry.note:
                self.say(entry.note, "refused" if entry.refused else "understood")

    def optional_number(
        self,
        title: Text,
        key: str,
        current: float | None,
        change: Callable[[Any], object],
        **options: Any,
    ) -> None:
        """A number field that may be left empty, which means None."""
        self.number(title, key, current, change, optional=True, **options)

    def percentage(
        self,
        title: Text,
        key: str,
        share: float | None,
        change: Callable[[Any], object],
        **options: Any,
    ) -> None:
        """A number field that shows a share, and takes one, as a percentage."""
        shown = None if share is None else round(100 * share, 9)
        self.number(title, key, shown, lambda typed: change(typed and typed / 100), **options)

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
        """Close every popover."""
        # By a new key, since a poll that is on its way could undo a new value.
        st.session_state["panels"] = st.session_state.get("panels", 0) + 1

    def uploader(
        self, title: Text, name: str, receive: Callable[[Upload], object], **options: Any
    ) -> None:
        """A file field that empties after each upload, so that a file can be chosen twice."""
        number = st.session_state.get(f"uploads-{name}", 0)
        key = f"upload-{name}-{number}"

        def hand_over() -> None:
            file = st.session_state.get(key)
            if file and st.session_state.get(f"uploads-{name}", 0) == number:
                st.session_state[f"uploads-{name}"] = number + 1
                self.attempt(receive, Upload(file.name, file.getvalue()))

        st.file_uploader(self.label(title), key=key, on_change=hand_over, **self._help(options))

    def download(
        self,
        title: Text,
        key: str,
        file_name: str,
        make: Callable[[], bytes | str],
        *,
        width: Literal["stretch", "content"] = "stretch",
    ) -> None:
        """A button whose file is made only when it is pressed."""
        st.download_button(
            self.label(title),
            make,
            file_name,
            key=key,
            on_click="ignore",
            icon=":material/download:",
            width=width,
        )

    def _help(self, options: dict[str, Any]) -> dict[str, Any]:
        return {**options, "help": self.label(options["help"])} if options.get("help") else options
