"""What a user does on a page."""

from playwright.sync_api import expect

from benchmarks.browser import settle

expect.set_options(timeout=90_000)


def main(page):
    return page.get_by_test_id("stMain")


def go_to(page, name):
    page.get_by_test_id("stTopNavLink").filter(has_text=name.title()).click()
    expect(page.locator(".mlgcp-page")).to_have_text(name.title())
    settle(page)


def toggle(page, text):
    page.get_by_test_id("stSidebar").get_by_text(text, exact=True).click()


def choose(page, label, option):
    # An expander that is still opening moves the box, and the scroll that follows closes the list.
    page.wait_for_function(
        "document.getAnimations().every(each => each.playState !== 'running'"
        " || each.effect.getTiming().iterations === Infinity)"
    )
    box = page.get_by_role("combobox", name=label)
    box.scroll_into_view_if_needed()
    page.evaluate("new Promise(requestAnimationFrame)")  # A scroll event would close the list.
    box.click()
    page.get_by_role("option", name=option, exact=True).click()


def click_mark(page, mark):
    """Plotly takes clicks on a layer above its marks, and gives them to the mark whose label it shows."""
    mark.scroll_into_view_if_needed()
    page.mouse.move(0, 0)
    expect(page.locator(".hovertext")).to_have_count(0)
    box = mark.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    page.wait_for_selector(".hovertext")
    page.mouse.down()
    page.mouse.up()


def download(page, name, position=0):
    with page.expect_download() as pending:
        main(page).get_by_role("button", name=name).nth(position).click()
    return pending.value.path()


def open_share(page):
    page.get_by_role("button", name="Share").click()
    control = page.get_by_test_id("stPopoverBody")
    expect(control).to_contain_text("Saved views")
    return control


def shared_file(page, name):
    with page.expect_download() as pending:
        open_share(page).get_by_role("button", name=name).click()
    page.keyboard.press("Escape")
    expect(page.get_by_test_id("stPopoverBody")).to_be_hidden()
    return pending.value.path()


def copied_link(page):
    expect(open_share(page)).to_contain_text("works on this machine only")
    page.get_by_role("button", name="Copy link").click()
    expect(page.get_by_role("button", name="Copied")).to_be_visible()
    return page.evaluate("navigator.clipboard.readText()")
