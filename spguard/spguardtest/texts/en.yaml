home.title: A pretend institution
home.intro: Open the hub or a service. It sends you here to sign in.
prompt.title: Sign in to {{.Service}}
prompt.pretend: This institution is pretend. Its people are {{.People}}, and every password is “password”.
prompt.stronger: This service asks for a stronger method, {{.Method}}. Signing in here pretends to use it.
prompt.wrong: The user name or the password is wrong.
prompt.username: User name
prompt.password: Password
prompt.submit: Sign in
