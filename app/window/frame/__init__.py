"""What surrounds the pages: the statement, the list of pages and the foot of the window."""
