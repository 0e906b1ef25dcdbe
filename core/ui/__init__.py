"""One way to build a list, a form and an API route. It knows no model and no viewer."""
