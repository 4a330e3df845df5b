"""The page in real Chromium, used as a person would use it. test_site.py runs these tests on the site too."""

import csv
import io
import re
import shutil
from pathlib import Path

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.app.support import EXAMPLES, SALES, assert_agree, cells, command, months, products, sales, table
from tests.support.app import served
from tests.support.browser import User


@pytest.fixture(scope="module")
def visitor(browser):
    with served() as (address, _):
        yield User(browser, address)


@pytest.fixture
def user(visitor):
    """One visit serves all the tests, since a browser's Python is slow to start."""
    visitor["#reset"].dispatch_event("click")
    yield visitor
    assert visitor.errors == []
    assert [each for each in visitor.requests if not each.startswith((visitor.address, "blob:"))] == []
    assert not re.search(r"⟦|(?<!\w)--[a-z]", visitor["body"].inner_text())


def test_an_example_is_charted_and_gives_what_the_command_gives(user, tmp_path):
    shutil.copy(EXAMPLES / "accommodation.csv", tmp_path)
    user.example("Hotel takings")
    user.enter("horizon", "6")
    user.enter("level", "80")
    expect(user["#legend"]).to_contain_text("80% range")
    expect(user["#reconciliation"]).to_contain_text("592 rows used")
    excel, calc, line = user.ways()
    assert excel == "=FORECASTTABLE(A1:A593,C1:C593,6,B1:B593,80%)" == calc.replace(";", ",")
    assert line == "xlforecast forecast accommodation.csv --horizon 6 --level 80"
    rows = command(line, tmp_path, "out.csv")
    assert_agree(user.download("csv"), rows)
    assert_agree(user.download("workbook"), command(line, tmp_path, "out.xlsx"))
    forecasts = [row.split(",") for row in rows.decode().splitlines()[1:]]
    assert user.figures()[0] == f"{sum(float(row[2]) for row in forecasts if row[1] < '2017-07'):,.0f}"


def test_daily_data_with_holidays_give_what_the_command_gives(user, tmp_path):
    shutil.copy(EXAMPLES / "births.csv", tmp_path)
    user.example("Daily births", "shown", "tested")
    expect(user["#notes"]).to_contain_text("Christmas Day: −")
    line = "xlforecast forecast births.csv --holidays US --horizon 90"
    assert_agree(user.download("csv"), command(line, tmp_path, "out.csv"))


def test_a_series_is_found_by_name_and_worked_as_a_lesson(user, tmp_path):
    user.example("Hotel takings")
    total = user.figures()
    user["#find"].fill("tasm")
    expect(user["#forecast"]).to_have_attribute("data-subject", "series:Tasmania")
    assert user.figures()[0] != total[0]
    assert user.figures()[-1].endswith("%")
    user["#show-past"].check()
    assert user["#plot .past"].count() == 4
    user["#show-past"].uncheck()
    line = f"xlforecast lesson {EXAMPLES / 'accommodation.csv'} --series Tasmania"
    assert_agree(user.download("lesson"), command(line, tmp_path, "out.xlsx"))
    user.enter("horizon", "2")
    expect(user["#forecast"]).to_have_attribute("data-subject", "series:Tasmania")


def test_groups_a_budget_and_last_months_adjustments_give_what_the_command_gives(user, tmp_path):
    user.example("Sales and budget")
    total = user["#outlook"].inner_text()
    assert re.match(r"FY26: .* so far \+ .* budget", total)
    expect(user.page.get_by_label("Role of Category")).to_have_value("Groups")
    user["#subject"].select_option(label="Tea")
    expect(user["#outlook"]).not_to_have_text(total)
    rows = csv.DictReader((EXAMPLES / "drinks-september.csv").read_text().splitlines())
    budget = sum(
        float(row["Budget"]) for row in rows if (row["Category"], row["Month"]) == ("Tea", "2025-10")
    )
    user["#chart"].press("ArrowLeft")
    user["#chart"].press("ArrowRight")
    expect(user["#tip"]).to_contain_text(f"Budget {budget:,.0f}")

    book = openpyxl.load_workbook(io.BytesIO(user.download("workbook")))
    titles = {
        cell.value: cell for cell in next(r for r in book["Adjustments"] if "Percent" in [c.value for c in r])
    }
    for title, typed in {"Category": "Tea", "Percent": 0.1, "Reason": "New customer"}.items():
        titles[title].offset(1).value = typed
    book.save(tmp_path / "last.xlsx")
    user.open(
        "october.csv",
        Path(shutil.copy(EXAMPLES / "drinks-october.csv", tmp_path / "october.csv")).read_bytes(),
    )
    user.attach("previous", "last.xlsx", (tmp_path / "last.xlsx").read_bytes())
    expect(user["#outlook"]).to_contain_text("Carried on 1 adjustment and 1 run from last.xlsx")
    expect(user["#legend"]).to_contain_text("Your plan")
    line, workbook = user.ways()[-1], user.download("workbook")
    assert "New customer" in cells(workbook)
    assert_agree(workbook, command(line, tmp_path, "out.xlsx"))
    assert_agree(user.download("csv"), command(line, tmp_path, "out.csv"))


def test_a_budget_and_events_come_from_their_own_files(user):
    user.open("with-files.csv", SALES)
    user.attach("budget", "budget.csv", table("Month,Budget", months(12, 2025), [1000] * 12).encode())
    expect(user["#outlook"]).to_contain_text("under budget; under a 1% chance")
    user.attach("holidays", "fairs.csv", b"Date,Event\n2022-03-05,Fair\n2023-05-05,Fair\n2025-04-05,Fair\n")
    assert user.ways()[-1].endswith("with-files.csv --budget budget.csv --holidays fairs.csv")
    user.attach("previous", "notes.xlsx", b"not a workbook")
    expect(user["#problem"]).to_contain_text("notes.xlsx")
    with user.until():
        user["#file-previous"].click()
    expect(user["#legend"]).to_contain_text("Budget")


def hover(user, share):
    user["#chart"].scroll_into_view_if_needed()
    box = user["#chart"].bounding_box()
    user.page.mouse.move(box["x"] + box["width"] * share, box["y"] + box["height"] / 2)
    return user["#tip strong"].inner_text()


def test_values_show_on_hover_and_a_dragged_stretch_is_ignored(user, tmp_path):
    user.open("sales.csv", SALES)
    (tmp_path / "sales.csv").write_text(SALES)
    assert hover(user, 0.001) == "Jan 2021"
    expect(user["#tip b"]).to_have_text(str(sales()[0]))
    before, last, first = user.download("csv"), hover(user, 0.7), hover(user, 0.6)
    with user.until():
        user.page.mouse.down()
        assert hover(user, 0.7) == f"Ignore {first} to {last}"
        user.page.mouse.up()
    expect(user["#plot rect.ignored"]).to_have_count(1)
    line = user.ways()[-1]
    assert re.search(r"--ignore 202\d-\d\d-01\.\.2024-\d\d-3[01]$", line)
    after = user.download("csv")
    assert after != before
    assert_agree(after, command(line, tmp_path, "out.csv"))
    with user.until():
        user["#ignored button"].click()
    assert user.download("csv") == before


def test_the_keyboard_reads_the_chart_and_a_doubt_stands_at_its_place(user):
    user.open("sales.csv", table("Month,Sales", months(48), [*sales(47), 9000]))
    expect(user["#doubts"]).to_contain_text("9,000")
    user["#chart"].press("ArrowLeft")
    expect(user["#tip"]).to_contain_text(re.compile("Dec 2024.*9,000.*set aside"))
    expect(user["#plot .doubt"]).to_have_count(1)
    with user.until():
        user["#chart"].press("Shift+ArrowLeft")
        user["#chart"].press("Enter")
    expect(user["#ignored"]).to_have_text("2024-11-01 to 2024-12-31")
    expect(user["#doubts"]).not_to_contain_text("9,000")


def test_pasted_cells_with_an_ambiguity_ask_a_question(user):
    cells = "Day\tVisits\n" + "".join(
        f"0{day}/0{month}/2024\t{day + month}\n" for day in (1, 2, 3) for month in (1, 2, 3)
    )
    user.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    user.page.evaluate("(text) => navigator.clipboard.writeText(text)", cells)
    user.go_to_start()
    with user.until():
        user["#paste"].press("Control+V")
    expect(user["#problem h2"]).to_have_text("Which is right?")
    expect(user["#get-csv"]).to_be_disabled()
    with user.until():
        user.page.keyboard.press("Enter")  # The first answer has the focus.
    expect(user["[name=dayfirst]"]).to_have_value("true")
    expect(user["#table"]).to_contain_text("Visits")


def test_a_columns_role_is_changed_by_a_click_and_a_driver_by_a_tick(user):
    promotion = [int(at % 5 == 0) for at in range(51)]
    units = [value + 90 * on for value, on in zip(sales(), promotion, strict=False)]
    user.open("promo.csv", table("Month,Units,Promo", months(51), [*units, "", "", ""], promotion))
    with user.until():
        user.page.get_by_label("Role of Promo").select_option("Driver")
    expect(user["#notes"]).to_contain_text("Promo")
    expect(user["#headlines"]).to_contain_text("next 3 months")
    assert user.ways()[0] == "=FORECASTTABLE(A1:A52,B1:B52,,,,,,,,C1:C52)"
    with user.until():
        user["#driver-list input"].uncheck()
    expect(user["#headlines"]).to_contain_text("next 12 months")
    expect(user["#driver-list input"]).to_be_focused()


def test_bad_input_gets_its_cause_and_remedy_and_the_settings_are_kept(user):
    user.open("sales.csv", SALES)
    user.enter("horizon", "5")
    figures = user.figures()
    user.enter("holidays", "Narnia")
    expect(user["#problem"]).to_contain_text(
        'Holidays is "Narnia", which is not a known country: the nearest'
    )
    expect(user["[name=holidays]"]).to_have_attribute("aria-invalid", "true")
    with user.until():
        user.button("Undo the change").click()
    user.open("report.pdf", "%PDF-1.7")
    expect(user["#problem"]).to_contain_text("report.pdf: it is a PDF file: export the data as")
    expect(user["#forecast"]).to_be_hidden()
    with user.until():
        user.button("Back to sales.csv").click()
    assert user.figures() == figures


def test_a_file_past_the_limit_is_refused_before_it_is_read(user):
    with user.until():
        user.page.evaluate("""() => {
            const dataTransfer = new DataTransfer();
            dataTransfer.items.add(new File(Array(201).fill(new Blob([new Uint8Array(1e6)])), "huge.csv"));
            document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
        }""")
    expect(user["#problem"]).to_contain_text(re.compile(r"huge.csv is larger than \d+ MB"))


def test_the_users_text_stays_text(user):
    name = '<img src=x onerror="document.title=1">'
    user.open("<b>x.csv", products([name, "=1+1", "Tea"]))
    user["#subject"].select_option(label=name)
    expect(user["#lesson-for"]).to_contain_text(name)
    expect(user["#source"]).to_have_text("<b>x.csv")
    assert user["main img, header b"].count() == 0
    assert "'=1+1" in cells(user.download("csv"))


def test_long_work_shows_progress_can_be_cancelled_and_never_replaces_newer_work(user):
    user.drop("many.csv", products([f"Item {number}" for number in range(3000)], 24))
    expect(user["#stage"]).to_contain_text(re.compile(r"Forecasting: [\d,]+ of 3,000"))
    user["#cancel"].click()
    expect(user["#problem h2"]).to_have_text("Cancelled")
    expect(user["#status"]).to_be_hidden()
    user.button("Start again").click()
    expect(user["#stage"]).to_contain_text("of 3,000")
    user.open("sales.csv", SALES)
    expect(user["#extent"]).to_have_text("48 months, Jan 2021 to Dec 2024")
    expect(user["#status"]).to_be_hidden()


def test_a_narrow_window_needs_no_sideways_scrolling_and_every_control_has_a_name(user):
    user.open("sales.csv", products(["Tea", "Rice"]))
    user.page.set_viewport_size({"width": 340, "height": 700})
    user.page.evaluate("document.querySelectorAll('#work details').forEach((each) => { each.open = true; })")
    try:
        assert user.page.evaluate("document.documentElement.scrollWidth") <= 340
        controls = re.findall(
            r"- (?:button|combobox|textbox|\w*box|spinbutton)(.*)", user["#work"].aria_snapshot()
        )
        assert len(controls) > 25
        assert [each for each in controls if not each.startswith(' "')] == []
    finally:
        user.page.set_viewport_size({"width": 1280, "height": 900})


def test_help_lists_the_functions(user):
    user["#ask-help"].click()
    expect(user["#functions"]).to_contain_text("FORECASTTABLE(dates, values")
    user.page.keyboard.press("Escape")
