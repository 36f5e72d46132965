layout.account: アカウント
layout.sign_out: サインアウト
search: 検索
forward.title: 移動しています
forward.continue: 続ける
