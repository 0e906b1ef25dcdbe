"""Tables as people save them: CSV, workbooks, folders and zips in; typed rows, or faults with their places, out."""
