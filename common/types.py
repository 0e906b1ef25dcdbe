from typing import Any

# What a form, an API call or a file's row gives for a record, by column name.
Values = dict[str, Any]
