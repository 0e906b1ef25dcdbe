from django.urls import path

from accounts.views import account, authenticator, demo, password, sign_in

urlpatterns = [
    path("sign-in/", sign_in.sign_in, name="sign-in"),
    path("sign-in/code/", sign_in.confirm, name="sign-in-code"),
    path("sign-out/", sign_in.sign_out, name="sign-out"),
    path("terms/", password.terms_of_use, name="terms"),
    path("account/", account.account, name="account"),
    path("account/password/", password.change_password, name="password"),
    path("account/app/", authenticator.set_up, name="authenticator"),
    path("account/app/remove/", authenticator.remove, name="authenticator-remove"),
    path("account/tokens/<int:pk>/revoke/", account.revoke_token, name="token-revoke"),
    path("demo/inbox/", demo.inbox, name="demo-inbox"),
]
