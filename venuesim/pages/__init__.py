"""What the HTML reports share. A report is one file, which runs no script and fetches nothing."""
