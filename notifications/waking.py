def wake_soon() -> None:
    pass
