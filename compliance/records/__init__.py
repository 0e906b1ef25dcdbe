"""Reports of controls and series checks: their content, their pages and PDFs, and their verification."""
