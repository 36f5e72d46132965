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
