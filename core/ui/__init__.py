"""The building blocks of pages: lists, forms, tables and charts."""
