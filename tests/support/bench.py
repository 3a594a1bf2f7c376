def table(printed):
    """The cells of a benchmark's table, without its headings."""
    return [line.strip("| ").split(" | ") for line in printed.splitlines() if line.startswith("| ")][1:]
