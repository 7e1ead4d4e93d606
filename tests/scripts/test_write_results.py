from scripts.write_results import PAGE, current_page


def test_the_results_page_shows_the_shipped_catalogue():
    assert PAGE.read_text("utf-8") == current_page(), "run scripts/write_results.py"
