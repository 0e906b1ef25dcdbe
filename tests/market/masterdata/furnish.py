BY_ID = {}
EXAMPLES = {}


def give_rows(dso):
    pass
