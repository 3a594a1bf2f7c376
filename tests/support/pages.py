"""An HTML report, as a browser would read it."""

from html.parser import HTMLParser


class Page(HTMLParser):
    def __init__(self, markup):
        super().__init__()
        self.tags, self.attributes, self.text = set(), set(), ""
        self.feed(markup)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes.update(name for name, _ in attributes)

    def handle_data(self, data):
        self.text += data

    @property
    def is_self_contained(self):
        fetching = self.tags & {"img", "script", "link"} or self.attributes & {"src", "href", "onerror"}
        return not fetching
