"""The terms of the trade, explained on a page of their own and on the pages that use them."""
