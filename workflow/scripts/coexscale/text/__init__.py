"""Every sentence that is made from stored facts: notes, patterns, the summary and the methods."""
