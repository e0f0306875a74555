"""Many chains at a time: solving them on workers, and showing the results as rows, text or a page."""
