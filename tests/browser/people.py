"""A first sign-in, as a person does it."""


def sign_in_first_time(page, email, password, read_code):
    page.fill("[name=username]", email)
    page.fill("[name=password]", password)
    page.click("main .primary")
    page.wait_for_selector("[name=code]")
    page.fill("[name=code]", read_code())
    page.click("main .primary")
    for name in ("new_password1", "new_password2"):
        page.fill(f"[name={name}]", "a phrase of my own")
    page.click("main .primary")
    page.click("text=I accept these terms")
