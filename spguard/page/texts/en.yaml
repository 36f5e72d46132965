layout.account: Account
layout.sign_out: Sign out
search: Search
forward.title: One moment
forward.continue: Continue
