"""`--format html`."""

import shutil
from html.parser import HTMLParser

import pytest

from support import ime

HOSTILE = """<img src=x onerror="document.title='lost'"> &amp; </script> $rows"""
LINES = f"こうえんです\n\n{HOSTILE}\nがっこう\n"


class Tags(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.names = []
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        self.names.append(tag)


def test_text_never_becomes_markup():
    names = Tags(ime("convert", "--format", "html", given=LINES)).names
    assert (names.count("img"), names.count("script"), names.count("li")) == (0, 1, 4)


@pytest.mark.heavy
@pytest.mark.skipif(not shutil.which("chromium"), reason="needs chromium")
def test_a_click_picks_an_alternative_and_the_text_is_saved(tmp_path):
    from playwright.sync_api import sync_playwright

    ime("convert", "--format", "html", "-o", tmp_path / "page.html", given=LINES)
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        page.goto((tmp_path / "page.html").as_uri())
        assert page.locator("li").nth(3).locator(".doubtful").count() == 0
        page.locator("li .doubtful").first.click()
        choice = page.locator("#menu button").nth(1)
        chosen = choice.text_content()
        choice.click()
        with page.expect_download() as download:
            page.click("#save")
        assert download.value.path().read_text(encoding="utf-8") == f"{chosen}です\n\n{HOSTILE}\n学校\n"
        assert chosen in ("公園", "講演", "公演") and page.title() != "lost"
