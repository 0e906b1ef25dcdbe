"""Reads tables as people save them (CSV, workbooks, folders and zips) into typed rows or faults, and writes them."""
