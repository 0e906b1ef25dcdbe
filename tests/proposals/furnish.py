BY_ID = {}


def give_rows(dso):
    pass
