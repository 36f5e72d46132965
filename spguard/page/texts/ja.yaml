layout.account: アカウント
layout.sign_out: サインアウト
