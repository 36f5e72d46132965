home.title: 架空の機関
home.intro: ハブかサービスを開いてください。サインインのときにここへ移動します。
prompt.title: "{{.Service}} にサインイン"
prompt.pretend: これは架空の機関です。ユーザーは {{.People}}、パスワードはすべて「password」です。
prompt.stronger: このサービスは、より強い認証方式 {{.Method}} を求めています。ここでは、その方式を使ったものとして扱います。
prompt.wrong: ユーザー名かパスワードが違います。
prompt.username: ユーザー名
prompt.password: パスワード
prompt.submit: サインイン
