layout.account: Account
layout.sign_out: Sign out
