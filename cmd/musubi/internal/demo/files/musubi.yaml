url: {{.Hub}}
data: hub-data
operators: [goto@a-univ.example]
metadata:
  - file: a-univ.example.xml
  - file: b-univ.example.xml
contexts: contexts.yaml
{{- with .Mail}}
mail: {server: {{printf "%q" .}}, from: Musubi <hub@a-univ.example>}
{{- end}}
