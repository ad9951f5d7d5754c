"""A hook of MkDocs, which lists every public name on the page of the API reference."""

import rsdra

MARK = "<!-- every public name -->"


def on_page_markdown(markdown, **_):
    things = [getattr(rsdra, name) for name in rsdra.__all__ if not name.startswith("_")]
    things.sort(key=lambda thing: (thing is not rsdra.Study, not isinstance(thing, type), thing.__name__))
    return markdown.replace(MARK, "\n\n".join(f"::: {thing.__module__}.{thing.__name__}" for thing in things))
