"""Controls and series checks as evidence: what a report holds, and how it reads on a page and in a PDF."""
