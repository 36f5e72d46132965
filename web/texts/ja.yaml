back: "{{.Name}} に戻る"
cancel: キャンセル
unnamed: （氏名の提供なし）
carried: 共有中
carried_until: "{{.Date}} まで共有"
role.member: メンバー
role.admin: 管理者
role.sponsor: スポンサー

obstacle.not_shareable: 共有不可
obstacle.own_group: あなたがスポンサーです
obstacle.sponsor_inactive: スポンサーが不在です
obstacle.sponsor_lacks: スポンサーが持っていません
obstacle.withheld: スポンサーが共有を停止
obstacle.blocked: サービスがブロック
obstacle.sponsor_stale: スポンサーの再サインインが必要

welcome.title: 機関を越えて、一緒に研究する
welcome.intro: あなたが使えるサービスを、他機関の仲間と共有できます。システム管理者への申請は要りません。
welcome.step1: 大学のアカウントでサインインします。
welcome.step2: グループを作ります。あなたの権限のうち共有できるものが、グループに引き継がれます。
welcome.step3: 招待リンクを送ります。参加した人がその権限を使えるようになります。
welcome.sign_in: サインイン

home.title: マイグループ
home.none: まだグループに参加していません。グループを作るか、届いた招待リンクを開いてください。
home.members: メンバー {{.Count}} 人
home.requests: サービスから接続の依頼
home.others: その他のグループ（運用者にのみ表示）

create.title: グループを作る
create.name: 名前
create.slug: 短縮名（任意）
create.slug_help: サービスがグループを識別する名前で、あとから変更できません。英小文字・数字・ハイフンが使えます。空欄なら自動で付けます。
create.carries: グループに引き継がれる権限
create.carries_help: あなたがスポンサーになります。メンバーはこれらの権限と、あなたが今後得る共有可能な権限を使えます。権限ごとに共有を止められます。
create.carries_nothing: あなた自身が共有可能な権限を持っていないため、今はありません。他のグループから継承した権限は引き継がれません。
create.kept: あなただけが使える権限
create.submit: 作成する

group.sponsored_by: スポンサー：{{.Name}}（{{.Org}}）
group.rights: メンバーが継承する権限
group.rights_help: スポンサーがこのハブにサインインするたびに期限が延びます。
group.no_rights: ありません。スポンサーが共有可能な権限を持っていません。
group.no_sponsor: ありません。スポンサーが退会したか、利用停止中です。
group.withhold: 共有を止める
group.share: 共有を再開

connections.title: 接続するサービス
connections.help: 接続したサービスは、このグループのメンバーであることを仮名で確認し、利用を認めることができます。
connections.asked: 接続を依頼中
connections.agreed: 接続済み
connections.agree: 同意する
connections.withdraw: 接続を解除

invite.title: 招待
invite.note: 誰を招待しますか？（任意。管理者用のメモ）
invite.submit: 招待リンクを作る
invite.link: このリンクを招待する人に送ってください
invite.link_help: "{{.Date}} まで、1人だけ使えます。表示されるのは今回だけです。リンクを知っている人は誰でも参加できます。"
invite.copy: コピー
invite.copied: コピーしました
invite.no_note: 招待
invite.open_until: "{{.Date}} まで有効"
invite.expired: 期限切れ
invite.renew: リンクを再発行
invite.revoke: 取り消す

members.title: メンバー
members.promote: 管理者にする
members.promote_named: "{{.Name}} を管理者にする"
members.demote: メンバーに戻す
members.demote_named: "{{.Name}} をメンバーに戻す"
members.step_down: 管理者を辞める
members.remove: 外す
members.remove_named: "{{.Name}} を外す"
members.leave: 退会

leave.title: "{{.Name}} を退会しますか？"
leave.intro: このグループから継承した権限は使えなくなります。再び参加するには新しい招待が必要です。
leave.sponsor: あなたはスポンサーです。退会すると、メンバー全員がこのグループの権限を使えなくなります。
leave.submit: 退会する

invitation.title: "{{.Name}} に参加しますか？"
invitation.rights: 継承する権限
invitation.no_rights: 現在、このグループに引き継がれている権限はありません。
invitation.privacy: メンバーにはあなたの氏名と所属機関が、管理者にはユーザー ID も表示されます。ハブがサービスに伝えるのは、仮名、グループ、権限だけです。
invitation.accept: 承諾して参加する
invitation.decline: 今は参加しない

access.title: "{{.Name}} へのアクセス権"
access.held_by: 対象：
access.held: 保有しています
access.inherited: 継承しています
access.by_invitation: 招待が必要
access.how: 利用するには
access.join: その権限を持つ人か、サービスが求めるグループの管理者に、招待リンクを送ってもらってください。参加するとすぐに使えます。
access.create: あなた自身が共有可能な権限を持っていれば、グループを作って他の人と共有できます。

done.created: グループを作りました。メンバーを招待しましょう。
done.joined: グループに参加しました。
done.left: グループを退会しました。
done.removed: メンバーを外しました。サービスによっては、次回のサインイン時に反映されます。
done.role: 役割を変更しました。
done.withheld: 共有する権限を変更しました。
done.connection: 接続を変更しました。
done.revoked: 招待を取り消しました。

error.title: 処理できませんでした
problem.forbidden: この操作はグループの管理者だけが行えます。
problem.suspended: あなたのアカウントは利用停止中です。ハブの運用者にお問い合わせください。
problem.sponsor: 管理者の指名、権限の共有停止、スポンサー自身の変更は、スポンサーだけが行えます。
problem.no_account: あなたのアカウントは、あなたの別のアカウントと統合されました。サインアウトして、もう一度サインインしてください。
problem.no_group: グループが存在しないか、あなたはそのメンバーではありません。
problem.not_member: その人はグループのメンバーではありません。
problem.no_invitation: この招待は存在しません。取り消されたか再発行されたか、リンクが途中で切れている可能性があります。
problem.no_service: そのサービスはこのハブに登録されていません。
problem.no_right: サービスはその権限をもう提供していません。
problem.not_named: そのサービスは、このグループへの接続を依頼していません。
problem.invitation_used: この招待はすでに使われています。あなた宛ての招待を依頼してください。
problem.invitation_expired: この招待は期限が切れています。送った人に新しいリンクを依頼してください。
problem.last_admin: グループには管理者が必要です。先に別のメンバーを管理者にしてください。
problem.slug_taken: この短縮名は別のグループが使っています。別の名前にするか、空欄にしてください。
problem.bad_name: グループの名前を、1行100文字以内で入力してください。
problem.bad_note: メモは1行100文字以内です。
problem.bad_slug: 短縮名は英小文字・数字・ハイフンで63文字以内にし、先頭と末尾は英小文字か数字にしてください。
problem.bad_role: 役割はメンバーか管理者のどちらかです。
problem.no_page: このアドレスにページはありません。
problem.bad_form: フォームが大きすぎるか、古いか、別のサイトから送信されました。変更は行われていません。ページを再読み込みしてやり直してください。
problem.internal: ハブでエラーが発生しました。変更は行われていません。繰り返し起きる場合は運用者にお知らせください。

signin.cancel: 中止して {{.Name}} に戻る
ask.title: "{{.Name}} に進む"
ask.confirm: 本人確認
ask.choose: いずれかを選んでください。
ask.passkey: パスキーを使う
ask.totp: コードを確認
ask.recovery: リカバリーコードを使う
ask.lost: なくした第二要素を登録し直す
ask.institution: 所属機関で認証
method.password: パスワードでサインイン
method.mfa: 多要素認証でサインイン
method.certificate: 証明書でサインイン
method.phone: 携帯電話でサインイン
method.other: 「{{.Name}}」でサインイン
factor.passkey: パスキー
factor.totp: 認証アプリ
factor.recovery-code: リカバリーコード
factor.name: 「仕事用スマートフォン」などの名前（任意）

consent.title: "{{.Name}} にあなたの情報を伝えますか？"
consent.intro: このサービスは次の情報を求めています。これ以外に伝わるのは、仮名、サインインの方法、このサービスでのグループと権限だけです。
consent.remembered: 回答は、これらの値が変わるまで記憶されます。ハブの「サインインとプライバシー」ページで撤回できます。
consent.agree: 同意して進む
consent.refuse: 伝えずに進む
detail.name: 氏名
detail.mail: メールアドレス
detail.institution: 所属機関

stopped.title: サインインを続けられません
stopped.logout_title: サインアウトを続けられません
stopped.bad_request: サービスからの要求が、不正、期限切れ、使用済み、または署名の不備のいずれかです。サービスに戻ってやり直してください。
stopped.unknown_service: このサービスは、このハブ経由でサインインするようには登録されていません。サービスの運用者にお知らせください。
stopped.bad_logout: サインアウトのメッセージを検証できないか、すでに使用済みです。サインインしたままの可能性があるので、ブラウザを閉じてください。
stopped.expired: このサインインは完了済みか、1時間以上経過しています。サービスに戻ってやり直してください。
stopped.suspended: このハブでのアカウントは停止されています。運用者にお問い合わせください。
stopped.declined: 所属機関でサインインが行われませんでした。
stopped.needs_factor: 必要な第二要素がまだ登録されていません。
stopped.unmet: 現在の場所から所属機関やこのハブで使える方法では、次のすべてを満たすことができません。
stopped.service: サービスが求めるもの（いずれか）：
stopped.operator: ハブの運用者が求めるもの：
stopped.person: あなたは常に第二要素を求める設定にしています。
stopped.reference: ハブ運用者への照会番号：
stopped.enrol: 第二要素を登録する

account.title: サインインとプライバシー
account.continue: サインインを続ける
account.factors: 第二要素
account.no_factors: 登録されていません。第二要素はパスワードが盗まれたときにアカウントを守ります。必須としているサービスもあります。
account.remove: 削除
account.codes_left: 残り {{.Count}} 個
account.new_codes: コードを作り直す
account.asked_always: このハブへの、またはこのハブ経由のサインインのたびに第二要素を求めます。
account.asked_when_needed: サービスが必要とするときに第二要素を求めます。
account.always: 常に求める
account.when_needed: 必要なときだけ求める
account.confirm: 本人確認をして変更する
account.disclosures: サービスに伝える情報
account.no_disclosures: このハブ経由でサインインするサービスに、氏名、メールアドレス、所属機関は伝えていません。
account.refused: 伝えないことを選びました。
account.withdraw: 撤回
account.ask_again: 次回もう一度確認する
app.title: 認証アプリを追加
app.scan: スマートフォンの認証アプリで読み取ってください。
app.qr: 認証アプリ用のQRコード
app.secret: または、このキーをアプリに入力してください
app.code: アプリに今表示されている6桁の数字
app.submit: アプリを追加する
passkey.title: パスキーを追加
passkey.intro: ブラウザが保存先と、指紋、顔またはPINによる確認を求めます。
passkey.submit: パスキーを作成する
passkey.failed: パスキーは使われませんでした。取り消されたか、このブラウザや端末が対応していません。もう一度試せます。
passkey.script: パスキーにはJavaScriptが必要です。
codes.title: リカバリーコード
codes.intro: 印刷するか、パスワードマネージャーに保管してください。第二要素をなくしたとき、それぞれ一度だけ使えます。表示は今回限りで、以前のコードは使えなくなります。
codes.done: 保管しました

done.factor_added: 第二要素を追加しました。
done.factor_removed: 第二要素を削除しました。
done.saved: 設定を保存しました。
done.withdrawn: 回答を撤回しました。次回あらためて確認します。すでに伝えた情報はサービスに残っている場合があります。
problem.wrong_code: コードが違うか、使用済みです。認証アプリの場合は次のコードをお待ちください。
problem.locked: コードの誤りが多すぎます。1分間はコードを受け付けず、さらに間違えるたびに待ち時間が倍になります。パスキーは使えます。
problem.bad_passkey: パスキーを受け付けられませんでした。このハブ用のもので、指紋、顔またはPINで確認するものが必要です。
problem.no_passkeys: このハブのアドレスにはドメイン名がないため、パスキーを使えません。認証アプリを追加してください。
problem.stale_form: ページが古いか、使用済みでした。もう一度お試しください。
problem.no_factor: その第二要素は登録されていません。
problem.needs_factor: 先に、登録済みの第二要素で本人確認をしてください。
problem.wrong_network: 最初の第二要素は、学内など運用者が定めたネットワークからのみ登録できます。
